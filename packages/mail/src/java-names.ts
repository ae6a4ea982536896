import type { JavaNames } from '@strolch/agent/internal';
import { SimulatedMailHandler } from './simulated-mail-handler.js';
import { SmtpMailHandler } from './smtp-mail-handler.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.handler.mail.SmtpMailHandler': SmtpMailHandler,
  'li.strolch.handler.mail.SimulatedMailHandler': SimulatedMailHandler,
};
