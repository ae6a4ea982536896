import type { Properties, StrolchAgent, StrolchComponent } from '@strolch/agent';
import { isAtLeast, LOG_SEVERITIES, type LogMessage, type LogSeverity } from './message.js';

const QUIET_MILLIS = 30 * 60_000;
const MOST_PER_QUIET_TIME = 100;

/** What is needed of @strolch/mail, which an application without mail need not install. */
export interface Mailer extends StrolchComponent {
  send(mail: { to: readonly string[]; subject: string; text: string }): Promise<boolean>;
}

export function isMailer(component: StrolchComponent): component is Mailer {
  return 'send' in component && 'sendAfterCommit' in component;
}

/** Mails grave messages to the operators. */
export class Alerts {
  /** When each kind of message was last mailed, oldest first. */
  readonly #mailed = new Map<string, number>();

  private constructor(
    private readonly agent: StrolchAgent,
    private readonly mailer: Mailer,
    private readonly recipients: readonly string[],
    private readonly minimum: LogSeverity,
  ) {}

  static ifConfigured(agent: StrolchAgent, properties: Properties): Alerts | undefined {
    properties.ignore('sendMailsMinSeverity', 'sendMailsRecipients');
    if (!properties.getBoolean('sendMails', false)) return undefined;
    const mailer = agent.components.find(isMailer);
    if (!mailer) throw properties.error('sendMails', 'needs a MailHandler. Add one to the configuration');
    const minimum = properties.getChoice('sendMailsMinSeverity', LOG_SEVERITIES, 'Exception');
    return new Alerts(agent, mailer, properties.getList('sendMailsRecipients'), minimum);
  }

  consider({ date, realm, severity, key, locator, username, message, exception }: LogMessage): void {
    // A mail about a mail that failed would fail too.
    if (!isAtLeast(severity, this.minimum) || key === 'mail.failed') return;
    for (const [kind, time] of this.#mailed) if (date.getTime() - time >= QUIET_MILLIS) this.#mailed.delete(kind);
    const kind = JSON.stringify([realm, locator, key || message]);
    if (this.#mailed.has(kind) || this.#mailed.size >= MOST_PER_QUIET_TIME) return;
    this.#mailed.set(kind, date.getTime());
    const facts = `Time: ${date.toISOString()}\nRealm: ${realm}\nUser: ${username}\nAbout: ${locator}`;
    void this.mailer.send({
      to: this.recipients,
      subject: `${this.agent.applicationName} (${this.agent.environment}): ${severity}: ${message.slice(0, 100)}`,
      text: [message, exception, facts].filter(Boolean).join('\n\n'),
    });
  }
}
