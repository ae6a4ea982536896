import cors from '@fastify/cors';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { settingsOf } from './restful-handler.js';

const EXPOSED =
  'Authorization, Location, Content-Disposition, ETag, Retry-After, Strolch-Sequence, Strolch-Count, Strolch-Warning';

/** Lets the pages of the configured origins call the API. */
export async function allowOrigins(app: FastifyInstance): Promise<void> {
  const { corsOrigins } = settingsOf(app.agent);
  if (corsOrigins.length === 0) return;
  const anyOrigin = corsOrigins.includes('*');
  await app.register(cors, {
    origin: anyOrigin ? '*' : [...corsOrigins],
    // Every page on the web may send a token that it has, but must not act with the user's cookie.
    credentials: !anyOrigin,
    methods: 'GET, HEAD, POST, PUT, PATCH, DELETE',
    exposedHeaders: EXPOSED,
    maxAge: 600,
    strictPreflight: false,
  });
}

/** Whether the request may act with the cookie. `SameSite` alone would admit other ports and sibling hosts. */
export function isFromOwnPage(request: FastifyRequest): boolean {
  const { origin, 'sec-fetch-site': site } = request.headers;
  if (origin === undefined || site === 'same-origin') return true;
  if (site === undefined && URL.canParse(origin) && new URL(origin).host === request.host) return true;
  return settingsOf(request.server.agent).corsOrigins.includes(origin);
}
