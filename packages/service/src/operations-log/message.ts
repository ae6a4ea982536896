import { messageOf, quote, ValidationError } from '@strolch/errors';
import { newId, Resource } from '@strolch/model';
import { AGENT_USER } from '@strolch/privilege/internal';

/** From the mildest to the gravest. */
export const LOG_SEVERITIES = ['Info', 'Notification', 'Warning', 'Error', 'Exception', 'System'] as const;
export const LOG_STATES = ['Active', 'Inactive', 'Information'] as const;
export type LogSeverity = (typeof LOG_SEVERITIES)[number];
export type LogState = (typeof LOG_STATES)[number];

/** The type of the Resources that hold the log. */
export const LOG_MESSAGE = 'LogMessage';

const LONGEST_TEXT = 2000;
const MOST_VALUES = 20;
const MOST_CAUSES = 5;

export interface LogMessage {
  readonly id: string;
  readonly date: Date;
  readonly realm: string;
  readonly username: string;
  /** What it is about, such as `Activity/Delivery/7/pack` or `Job/cleanUp`. */
  readonly locator: string;
  readonly severity: LogSeverity;
  readonly state: LogState;
  /** Names the kind of message, such as `job.failed`, for programs and translations. */
  readonly key: string;
  readonly message: string;
  readonly values: Readonly<Record<string, string>>;
  /** What the error and its causes say. Stack traces go to the agent's logger only. */
  readonly exception?: string;
}

export interface NewLogMessage extends Pick<LogMessage, 'severity' | 'message'> {
  /** Defaults to the default realm. */
  readonly realm?: string | undefined;
  /** Defaults to `agent`. */
  readonly username?: string | undefined;
  readonly locator?: string | undefined;
  /** Defaults to `Information`. */
  readonly state?: LogState | undefined;
  readonly key?: string | undefined;
  readonly values?: Readonly<Record<string, string | number | boolean>> | undefined;
  readonly error?: unknown;
}

export function isAtLeast(severity: LogSeverity, minimum: LogSeverity): boolean {
  return LOG_SEVERITIES.indexOf(severity) >= LOG_SEVERITIES.indexOf(minimum);
}

export function checkChoice<T extends string>(field: string, choices: readonly T[], value: T): T {
  if (choices.includes(value)) return value;
  throw new ValidationError(`${field}: ${quote(value)} is not one of ${choices.join(', ')}.`, { field });
}

/** Fills in the defaults, and cuts what is too long. */
export function complete(given: NewLogMessage, realm: string, now: number): LogMessage {
  const values = Object.entries(given.values ?? {}).slice(0, MOST_VALUES);
  return {
    id: newId(),
    date: new Date(now),
    realm,
    username: cut(given.username ?? AGENT_USER),
    locator: cut(given.locator ?? ''),
    severity: checkChoice('severity', LOG_SEVERITIES, given.severity),
    state: checkChoice('state', LOG_STATES, given.state ?? 'Information'),
    key: cut(given.key ?? ''),
    message: cut(given.message),
    values: Object.fromEntries(values.map(([key, value]) => [cut(key), cut(String(value))])),
    ...(given.error !== undefined && { exception: describeError(given.error) }),
  };
}

/** What an error says, followed by what its causes say. */
export function describeError(error: unknown): string {
  const lines = [messageOf(error)];
  while (error instanceof Error && error.cause !== undefined && lines.length <= MOST_CAUSES)
    lines.push(messageOf((error = error.cause)));
  return cut(lines.join('\nCaused by: '));
}

function cut(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

export function toResource(message: LogMessage): Resource {
  return new Resource({ id: message.id, name: message.severity, type: LOG_MESSAGE })
    .setDate('date', message.date)
    .setString('username', message.username)
    .setString('subject', message.locator)
    .setString('severity', message.severity)
    .setString('state', message.state)
    .setString('key', message.key)
    .setText('message', message.message)
    .setStringList('valueKeys', Object.keys(message.values))
    .setStringList('values', Object.values(message.values))
    .setText('exception', message.exception ?? '');
}

export function fromResource(resource: Resource, realm: string): LogMessage {
  const [values, exception] = [resource.getStringList('values'), resource.getText('exception')];
  return {
    id: resource.id,
    date: resource.getDate('date'),
    realm,
    username: resource.getString('username'),
    locator: resource.getString('subject'),
    severity: resource.getString('severity') as LogSeverity,
    state: resource.getString('state') as LogState,
    key: resource.getString('key'),
    message: resource.getText('message'),
    values: Object.fromEntries(resource.getStringList('valueKeys').map((key, index) => [key, values[index] ?? ''])),
    ...(exception && { exception }),
  };
}
