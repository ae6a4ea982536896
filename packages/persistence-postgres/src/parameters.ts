import type { PostgresSettings } from './settings.js';

/** Settings of a server session, by their names. They take the place of whatever the server or the role has. */
export type Parameters = Readonly<Record<string, string | number>>;

/** After so long without a word, the server ends a session that writers may be waiting for. */
export const FROZEN_MILLIS = 10_000;

/** For a session that holds locks, which the server frees after `idleMillis` of silence. */
export function holdingLocks({ timeoutMillis }: PostgresSettings, idleMillis: number): Parameters {
  return {
    statement_timeout: 0,
    // The server gives up just before the agent would, so that the outcome is known.
    lock_timeout: Math.min(Math.ceil(timeoutMillis * 0.9), 2 ** 31 - 1),
    idle_session_timeout: idleMillis,
    idle_in_transaction_session_timeout: idleMillis,
    // A session that is stuck sending to a frozen agent does not count as idle.
    tcp_user_timeout: idleMillis,
    client_min_messages: 'warning',
  };
}

/** Unless the parameters say otherwise, a commit is answered only when the disk, and any synchronous standby, has it. */
export function sessionSetup(parameters: Parameters): string {
  return `${assignments('SESSION', parameters)};
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('transaction_timeout', '0', false) WHERE current_setting('transaction_timeout', true) IS NOT NULL;
    ${'synchronous_commit' in parameters ? '' : DURABLE}`;
}

/** The first statements of a transaction that changes the schema, on a connection of the pool. */
export function schemaChangeSetup(settings: PostgresSettings): string {
  return `SET TRANSACTION ISOLATION LEVEL READ COMMITTED; ${assignments('LOCAL', holdingLocks(settings, FROZEN_MILLIS))}`;
}

/** It is set even if it is right, so that a reload of the server's configuration cannot lower it. */
const DURABLE = `SELECT set_config('synchronous_commit', CASE WHEN level IN ('off', 'local') THEN 'on' ELSE level END, false)
  FROM current_setting('synchronous_commit') level`;

function assignments(scope: 'SESSION' | 'LOCAL', parameters: Parameters): string {
  return Object.entries(parameters)
    .map(([name, value]) => `SET ${scope} ${name} = '${value}'`)
    .join('; ');
}
