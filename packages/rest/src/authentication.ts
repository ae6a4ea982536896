import type { StrolchAgent } from '@strolch/agent';
import { AccessDeniedError, AuthenticationError, ValidationError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { Type } from '@strolch/service';
import { serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { decodeBase64, sourceOf, TOKEN_COOKIE } from './credentials.js';
import { settingsOf } from './restful-handler.js';
import type { StrolchRoutes } from './types.js';

const EXPIRY_COOKIE = `${TOKEN_COOKIE}.expirationDate`;

const Login = Type.Object({
  username: Type.String({ minLength: 2 }),
  password: Type.String({ description: 'Base64 of its UTF-8 bytes' }),
  keepAlive: Type.Optional(Type.Boolean()),
});

/** Login, logout, and the check and refresh of a token, as Strolch's clients do them. */
export const authenticationRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const config = { public: true };
  const byToken = { config, schema: { params: Type.Object({ token: Type.String() }) } };
  const resolve = (request: FastifyRequest, token: string): Promise<Certificate> =>
    agent.privileges.resolveToken(token, sourceOf(agent, request)).catch((error: unknown) => {
      // Strolch's clients expect 403 for an unknown token on these routes.
      throw error instanceof AuthenticationError ? new AccessDeniedError(error.message) : error;
    });

  app.post('/authentication', { config, schema: { body: Login } }, async (request, reply) => {
    const { username, keepAlive } = request.body;
    const password = decodeBase64(request.body.password, 'password');
    if (password.length < 3)
      throw new ValidationError('password: It has at least 3 characters.', { field: 'password' });
    return startSession(
      reply,
      await agent.privileges.authenticate(username.trim(), password, { source: request.ip, keepAlive }),
    );
  });

  app.get('/authentication/:token', byToken, async (request) =>
    describeSession(agent, await resolve(request, request.params.token)),
  );

  app.put('/authentication/:token', byToken, async (request, reply) =>
    startSession(reply, await agent.privileges.refresh(await resolve(request, request.params.token))),
  );

  app.delete('/authentication/:token', byToken, async (request, reply) => {
    const certificate = await resolve(request, request.params.token);
    await agent.privileges.invalidate(certificate);
    setCookies(reply, '', '', 0);
    return {
      username: certificate.username,
      authToken: certificate.authToken,
      msg: `${certificate.username} is logged out.`,
    };
  });
};

/** Hands a new session to the client: in the body, in a header and in cookies. */
export function startSession(reply: FastifyReply, certificate: Certificate): object {
  const session = describeSession(reply.server.agent, certificate);
  setCookies(reply, certificate.authToken, session.authorizationExpiration, session.cookieMaxAge);
  void reply.header('authorization', certificate.authToken).header('cache-control', 'no-store');
  return session;
}

function describeSession(
  agent: StrolchAgent,
  certificate: Certificate,
): { cookieMaxAge: number; authorizationExpiration: string; [key: string]: unknown } {
  const { sessionId, authToken, username, firstname, lastname, locale, keepAlive, usage, properties, roles } =
    certificate;
  const { maxKeepAliveMinutes, allowSessionRefresh } = agent.privileges.settings;
  const cookieMaxAge = keepAlive ? maxKeepAliveMinutes * 60 : settingsOf(agent).cookieMaxAge;
  return {
    ...{ sessionId, authToken, username, firstname, lastname, locale, keepAlive },
    keepAliveMinutes: maxKeepAliveMinutes,
    cookieMaxAge,
    authorizationExpiration: new Date(certificate.loginTime.getTime() + cookieMaxAge * 1000).toISOString(),
    refreshAllowed: allowSessionRefresh,
    usage,
    properties: Object.keys(properties).length > 0 ? properties : undefined,
    roles,
    privileges: certificate.privileges.map(({ name, allAllowed, allow }) => ({
      name,
      allAllowed,
      allowList: allow.length > 0 ? allow : undefined,
    })),
  };
}

function setCookies(reply: FastifyReply, token: string, expiration: string, maxAge: number): void {
  const {
    secureCookie: secure,
    httpOnlyCookie: httpOnly,
    cookieDomain: domain,
    cookiePath: path,
  } = settingsOf(reply.server.agent);
  const options = { secure, domain, path, maxAge, sameSite: 'strict', encode: String } as const;
  // The second holds no secret, and tells a page's script whether it is logged in.
  void reply.header('set-cookie', [
    serialize(TOKEN_COOKIE, token, { ...options, httpOnly }),
    serialize(EXPIRY_COOKIE, expiration, options),
  ]);
}
