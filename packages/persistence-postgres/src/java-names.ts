import type { JavaNames } from '@strolch/agent/internal';
import { PostgresPersistenceHandler } from './handler.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.persistence.postgresql.PostgreSqlPersistenceHandler': PostgresPersistenceHandler,
};
