import { pageOf } from '@strolch/agent';
import { AccessDeniedError, NotFoundError, quote } from '@strolch/errors';
import type { SessionInfo } from '@strolch/privilege';
import { Type } from '@strolch/service';
import { OK, pageEnvelope } from '../envelopes.js';
import { pagedQuery } from '../queries.js';
import { OkAnswer, PageOf, Texts, Time } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { matching, sortedBy } from './json.js';

const SessionJson = Type.Object(
  {
    ...{ sessionId: Type.String(), username: Type.String(), firstname: Type.String(), lastname: Type.String() },
    ...{ source: Type.String(), keepAlive: Type.Boolean(), locale: Type.String(), roles: Texts },
    ...{ loginTime: Time, lastAccess: Time },
  },
  { description: 'The session' },
);
const params = Type.Object({ sessionId: Type.String() });

export const sessionRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const described = (summary: string, answer: object = OkAnswer): object => {
    return { summary, tags: ['Sessions'], response: { 200: answer } };
  };

  app.get(
    '/sessions',
    { schema: { ...described('Searches sessions', PageOf(SessionJson)), querystring: Type.Object(pagedQuery(0)) } },
    async ({ certificate, query: { query, offset, limit } }) => {
      const all = sortedBy(agent.privileges.admin.getSessions(certificate), ({ username }) => username);
      const found = matching(all, query, (session) => [
        session.username,
        session.firstname,
        session.lastname,
        ...session.roles,
      ]);
      return { ...pageEnvelope(pageOf(found.map(toJson), offset, limit, all.length)), descending: false };
    },
  );

  app.get(
    '/sessions/:sessionId',
    { schema: { ...described('A session', SessionJson), params } },
    async ({ certificate, params: { sessionId } }) => {
      const session = agent.privileges.admin.getSessions(certificate).find((other) => other.sessionId === sessionId);
      if (!session) throw new NotFoundError(`There is no session ${quote(sessionId)}.`);
      return toJson(session);
    },
  );

  app.delete('/sessions/:sessionId', { schema: { ...described('Ends a session'), params } }, async (request) => {
    request.certificate.assertAllowed('GetSession');
    await agent.privileges.admin.invalidateSession(request.certificate, request.params.sessionId);
    return OK;
  });

  app.put(
    '/sessions/:sessionId/locale/:locale',
    {
      schema: {
        ...described("Sets the locale of the caller's own session"),
        params: Type.Object({ ...params.properties, locale: Type.String() }),
      },
    },
    async ({ certificate, params: { sessionId, locale } }) => {
      if (sessionId !== certificate.sessionId)
        throw new AccessDeniedError('Only the locale of your own session can be set.');
      await agent.privileges.admin.setSessionLocale(certificate, locale);
      return OK;
    },
  );
};

function toJson({ loginTime, lastAccess, locale, ...rest }: SessionInfo): object {
  return {
    ...rest,
    locale: locale?.replaceAll('-', '_'),
    loginTime: new Date(loginTime),
    lastAccess: new Date(lastAccess),
  };
}
