import type { StrolchAgent, StrolchComponent } from '@strolch/agent';
import { privilegeSetupOf } from '@strolch/agent/internal';
import { ConfigurationError } from '@strolch/errors';
import type { HandlerReference, PasswordReset, UserInit } from '@strolch/privilege';
import type { FastifyRequest } from 'fastify';

/** Gives the user whom another system vouches for in this request, or undefined. */
export type SingleSignOn = (request: FastifyRequest) => UserInit | undefined | Promise<UserInit | undefined>;

/** Gets a code to its user by a way that only they can read. */
export type ResetDelivery = (reset: PasswordReset, agent: StrolchAgent) => unknown;

/** What an application adds to logging in. Each defaults to what `PrivilegeConfig.xml` names. */
export interface AuthenticationHooks {
  readonly singleSignOn?: SingleSignOn | undefined;
  /** Without any, codes are mailed if the agent has a `MailHandler`. */
  readonly deliverResetCode?: ResetDelivery | undefined;
}

/** As much of `@strolch/mail` as is needed here. */
interface Mailer extends StrolchComponent {
  send(mail: { to: string; subject: string; text: string; secret: boolean }): Promise<boolean>;
}

export async function completeHooks(agent: StrolchAgent, given: AuthenticationHooks): Promise<AuthenticationHooks> {
  const { ssoHandler, challengeHandler } = privilegeSetupOf(agent);
  return {
    singleSignOn: given.singleSignOn ?? (await load<SingleSignOn>(agent, 'The SsoHandler', ssoHandler)),
    deliverResetCode: given.deliverResetCode ?? (await deliveryOf(agent, challengeHandler)),
  };
}

async function deliveryOf(agent: StrolchAgent, handler?: HandlerReference): Promise<ResetDelivery | undefined> {
  if (handler?.name === 'ConsoleUserChallengeHandler') return toConsole;
  if (handler && handler.name !== 'MailUserChallengeHandler') return load(agent, 'The UserChallengeHandler', handler);
  const mailer = agent.findComponent<Mailer>('MailHandler');
  return mailer && ((reset) => byMail(mailer, reset));
}

async function load<F>(agent: StrolchAgent, what: string, handler?: HandlerReference): Promise<F | undefined> {
  const found = handler && (await agent.findImplementation(what, handler.name, handler.position));
  if (found === undefined || (typeof found === 'function' && !/^class\b/.test(String(found)))) return found as F;
  throw new ConfigurationError(`${what} ${handler!.name} must be a function.`, handler);
}

/** For development. It goes past the logger, so that no log collector is given it. */
function toConsole({ user, code }: PasswordReset): void {
  process.stderr.write(`The code to reset the password of ${user.username} is ${code}\n`);
}

async function byMail(mailer: Mailer, { user, code, validMinutes }: PasswordReset): Promise<void> {
  const { email: to } = user.properties;
  if (!to) return mailer.logger.warn(`${user.username} asked to reset their password, but has no property email`);
  const { applicationName } = mailer.agent;
  await mailer.send({
    to,
    secret: true,
    subject: `Your code for ${applicationName}`,
    text:
      `Someone has asked to set a new password for the user ${user.username} of ${applicationName}.\n\n` +
      `The code is ${code}. It works once, for ${validMinutes} minutes.\n\n` +
      'If that was not you, do nothing: your password stays as it is.\n',
  });
}
