export { JAVA_NAMES } from './java-names.js';
export { MailHandler, type Refusal } from './mail-handler.js';
export { isMailAddress, type Attachment, type CheckedMail, type Mail, type Mailbox } from './mail.js';
export { SimulatedMailHandler } from './simulated-mail-handler.js';
export { SmtpMailHandler } from './smtp-mail-handler.js';
