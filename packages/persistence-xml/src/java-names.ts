import type { JavaNames } from '@strolch/agent/internal';
import { XmlPersistenceHandler } from './handler.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.persistence.xml.XmlPersistenceHandler': XmlPersistenceHandler,
};
