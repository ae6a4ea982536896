import { AccessDeniedError, AuthenticationError, ValidationError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { Type } from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { decodeBase64, sourceOf } from '../credentials.js';
import { OkAnswer, Password } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { clearCookies, describeSession, SessionAnswer, startSession, TAGS } from './session.js';

const Login = Type.Object({
  username: Type.String({ minLength: 2 }),
  password: Password,
  keepAlive: Type.Optional(Type.Boolean()),
});

/** Login, logout, and the check and refresh of a token, as Strolch's clients do them. */
export const loginRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const described = (summary: string, answer: object = SessionAnswer): object => {
    return { summary, tags: TAGS, response: { 200: answer } };
  };
  // Silent, since Fastify's own logger would write the URL.
  const byToken = { config: { public: true }, logLevel: 'silent' } as const;
  const params = Type.Object({ token: Type.String() });
  const resolve = (request: FastifyRequest, token: string): Promise<Certificate> =>
    agent.privileges.resolveToken(token, sourceOf(agent, request)).catch((error: unknown) => {
      // Strolch's clients expect 403 for an unknown token on these routes.
      throw error instanceof AuthenticationError ? new AccessDeniedError(error.message) : error;
    });
  const logOut = async (reply: FastifyReply, certificate: Certificate): Promise<{ username: string; msg: string }> => {
    await agent.privileges.invalidate(certificate);
    clearCookies(reply);
    return { username: certificate.username, msg: `${certificate.username} is logged out.` };
  };

  app.post(
    '/authentication',
    { config: { public: true }, schema: { ...described('Logs in'), body: Login } },
    async (request, reply) => {
      const { username, keepAlive } = request.body;
      const password = decodeBase64(request.body.password, 'password');
      if (password.length < 3)
        throw new ValidationError('password: It has at least 3 characters.', { field: 'password' });
      return startSession(
        reply,
        await agent.privileges.authenticate(username.trim(), password, { source: request.ip, keepAlive }),
      );
    },
  );

  app.get(
    '/authentication',
    { config: { beforePasswordChange: true }, schema: described("The caller's session, without its token") },
    async (request) => ({ ...describeSession(agent, request.certificate), authToken: undefined }),
  );

  app.delete(
    '/authentication',
    { config: { beforePasswordChange: true }, schema: described('Logs the caller out', OkAnswer) },
    (request, reply) => logOut(reply, request.certificate),
  );

  app.get(
    '/authentication/:token',
    { ...byToken, schema: { ...described('The session of a token'), params } },
    async (request, reply) => {
      void reply.header('cache-control', 'no-store');
      return describeSession(agent, await resolve(request, request.params.token));
    },
  );

  app.put(
    '/authentication/:token',
    { ...byToken, schema: { ...described('Swaps a keep-alive session for a new one'), params } },
    async (request, reply) =>
      startSession(reply, await agent.privileges.refresh(await resolve(request, request.params.token))),
  );

  app.delete(
    '/authentication/:token',
    { ...byToken, schema: { ...described('Ends the session of a token', OkAnswer), params } },
    async (request, reply) => {
      const { token } = request.params;
      return { ...(await logOut(reply, await resolve(request, token))), authToken: token };
    },
  );
};
