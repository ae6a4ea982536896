import type { StrolchAgent } from '@strolch/agent';
import { AccessDeniedError, AuthenticationError, ValidationError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { resolveTokenQuickly } from '@strolch/privilege/internal';
import { parse as parseCookies } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isFromOwnPage } from './origins.js';
import { settingsOf } from './restful-handler.js';

export const TOKEN_COOKIE = 'strolch.authorization';
/** Marks a request that a page makes by itself, and that must not keep an idle session alive. */
const BACKGROUND_HEADER = 'strolch-background';

/** The caller, from `Authorization` (a token, bare or after `Bearer`, or `Basic`), or else from the cookie. */
export function identify(
  agent: StrolchAgent,
  request: FastifyRequest,
  reply: FastifyReply,
): Certificate | Promise<Certificate> {
  const { authorization } = request.headers;
  const space = authorization?.indexOf(' ') ?? -1;
  const scheme = space < 0 ? '' : authorization!.slice(0, space).toLowerCase();
  const given = authorization?.slice(space + 1).trim();
  if (scheme === 'basic') return loginOnce(agent, given!, request, reply);
  const token = given || cookieTokenOf(request);
  if (token && !given && request.method !== 'GET' && request.method !== 'HEAD' && !isFromOwnPage(request))
    throw new AccessDeniedError('A page of another origin cannot use the cookie. See corsOrigin.');
  const passive = request.headers[BACKGROUND_HEADER] === 'true';
  if (token) return resolveTokenQuickly(agent.privileges, token, sourceOf(agent, request), passive);
  throw new AuthenticationError('Log in, and send the token in the Authorization header.');
}

export function cookieTokenOf({ headers: { cookie } }: FastifyRequest): string | undefined {
  return cookie && parseCookies(cookie)[TOKEN_COOKIE];
}

/** The address is costly to get, and a token needs it only if its session is bound to one. */
export function sourceOf(agent: StrolchAgent, request: FastifyRequest): string | undefined {
  return agent.privileges.settings.disallowSourceChange ? request.ip : undefined;
}

export function decodeBase64(text: string, field: string): string {
  const digits = text.trim().replace(/={1,2}$/, '');
  if (/^[\w+/-]*$/.test(digits) && digits.length % 4 !== 1) return Buffer.from(digits, 'base64').toString('utf8');
  throw new ValidationError(`${field}: It must be base64 of the UTF-8 text.`, { field });
}

async function loginOnce(
  agent: StrolchAgent,
  encoded: string,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<Certificate> {
  if (!settingsOf(agent).basicAuthEnabled)
    throw new AccessDeniedError('Basic authentication is switched off. Log in for a token.');
  const [, username, password] = /^([^:]*):(.*)$/s.exec(decodeBase64(encoded, 'Authorization')) ?? [];
  if (username === undefined || password === undefined) {
    throw new ValidationError('Authorization: Basic must hold username:password.', { field: 'Authorization' });
  }
  const certificate = await agent.privileges.authenticate(username, password, { source: request.ip, single: true });
  reply.raw.once('close', () => void agent.privileges.invalidate(certificate));
  return certificate;
}
