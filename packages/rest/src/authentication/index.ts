import { AuthenticationError, NotFoundError } from '@strolch/errors';
import { Type } from '@strolch/service';
import { OK } from '../envelopes.js';
import { OkAnswer, OneOf } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { completeHooks, type AuthenticationHooks } from './hooks.js';
import { loginRoutes } from './login.js';
import { SessionAnswer, startSession, TAGS } from './session.js';

const username = Type.String({ maxLength: 255 });

/** The ways to a session: a password, a code that allows a new password, and single sign-on. */
export const authenticationRoutes: StrolchRoutes<AuthenticationHooks> = async (app, given) => {
  const { agent } = app;
  const { singleSignOn, deliverResetCode } = await completeHooks(agent, given);
  const config = { public: true };
  const response = { 200: SessionAnswer };
  await app.register(loginRoutes);

  app.post(
    '/authentication/challenge',
    {
      config,
      schema: {
        summary: 'Sends a user the code to reset their password',
        tags: TAGS,
        body: Type.Object({ username, usage: Type.Optional(OneOf(['set-password'])) }),
        response: { 200: OkAnswer },
      },
    },
    async (request) => {
      if (!deliverResetCode || !agent.privileges.settings.allowPasswordReset)
        throw new NotFoundError('Passwords cannot be reset here. Ask an administrator to set a new one.');
      // Not awaited, so that neither the answer nor its time tells whether the user exists.
      setImmediate(() => {
        agent.privileges
          .issueResetCode(request.body.username.trim())
          .then((reset) => reset && deliverResetCode(reset, agent))
          .catch((err: unknown) => agent.logger.error({ err }, 'A code to reset a password was not delivered'));
      });
      return OK;
    },
  );

  app.put(
    '/authentication/challenge',
    {
      config,
      schema: {
        summary: 'Swaps the code for a session that can only set the password',
        tags: TAGS,
        body: Type.Object({ username, challenge: Type.String() }),
        response,
      },
    },
    async ({ body, ip }, reply) =>
      startSession(reply, await agent.privileges.redeemResetCode(body.username.trim(), body.challenge, ip)),
  );

  app.post(
    '/authentication/sso',
    { config, schema: { summary: 'Logs in the user whom another system vouches for', tags: TAGS, response } },
    async (request, reply) => {
      if (!singleSignOn) throw new NotFoundError('Single sign-on is not set up here.');
      const user = await singleSignOn(request);
      if (!user) throw new AuthenticationError('Single sign-on does not know who you are.');
      return startSession(reply, await agent.privileges.authenticateRemote(user, { source: request.ip }));
    },
  );
};
