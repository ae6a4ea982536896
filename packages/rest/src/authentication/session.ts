import type { StrolchAgent } from '@strolch/agent';
import type { Certificate } from '@strolch/privilege';
import { withJavaNames } from '@strolch/privilege/internal';
import { Type, type Static } from '@strolch/service';
import { serialize } from 'cookie';
import type { FastifyReply } from 'fastify';
import { TOKEN_COOKIE } from '../credentials.js';
import { settingsOf } from '../restful-handler.js';
import { OneOf, Texts } from '../schemas.js';

const EXPIRY_COOKIE = `${TOKEN_COOKIE}.expirationDate`;

export const TAGS = ['Authentication'];

export const SessionAnswer = Type.Object(
  {
    sessionId: Type.String(),
    authToken: Type.Optional(Type.String()),
    username: Type.String(),
    firstname: Type.String(),
    lastname: Type.String(),
    locale: Type.String(),
    keepAlive: Type.Boolean(),
    keepAliveMinutes: Type.Integer(),
    cookieMaxAge: Type.Integer(),
    authorizationExpiration: Type.String({ format: 'date-time' }),
    refreshAllowed: Type.Boolean(),
    usage: OneOf(['any', 'single', 'set-password']),
    properties: Type.Optional(Type.Record(Type.String(), Type.String())),
    roles: Texts,
    privileges: Type.Array(
      Type.Object({ name: Type.String(), allAllowed: Type.Boolean(), allowList: Type.Optional(Texts) }),
    ),
  },
  { description: 'The session' },
);

type SessionAnswer = Static<typeof SessionAnswer>;

/** Hands a new session to the client: in the body, in a header and in cookies. */
export function startSession(reply: FastifyReply, certificate: Certificate): SessionAnswer {
  const session = describeSession(reply.server.agent, certificate);
  setCookies(reply, certificate.authToken, session.authorizationExpiration, session.cookieMaxAge);
  void reply.header('authorization', certificate.authToken).header('cache-control', 'no-store');
  return session;
}

export function clearCookies(reply: FastifyReply): void {
  setCookies(reply, '', '', 0);
}

export function describeSession(agent: StrolchAgent, certificate: Certificate): SessionAnswer {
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
    roles: [...roles],
    privileges: withJavaNames(certificate.privileges).map(({ name, allAllowed, allow }) => ({
      name,
      allAllowed,
      allowList: allow.length > 0 ? [...allow] : undefined,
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
