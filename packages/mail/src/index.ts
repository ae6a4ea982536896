export { MailHandler, type MailRefusal } from './mail-handler.js';
export { isMailAddress, type MailAttachment, type CheckedMail, type Mail, type Mailbox } from './mail.js';
export { SimulatedMailHandler } from './simulated-mail-handler.js';
export { SmtpMailHandler } from './smtp-mail-handler.js';
