import { pageOf } from '@strolch/agent';
import { LOG_SEVERITIES, LOG_STATES, OperationsLog, Type } from '@strolch/service';
import { componentFor, enterRealm } from '../access.js';
import { pageEnvelope } from '../envelopes.js';
import { pagedQuery, periodOf, PeriodQuery } from '../queries.js';
import { matching } from '../privilege/json.js';
import { fieldsOf, Flag, OneOf, OptionalText, PageOf, Time } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';

const MessageJson = Type.Object({
  ...fieldsOf(['id', 'bundle', 'key', 'message', 'username', 'realm', 'locator'], Type.String()),
  date: Time,
  severity: OneOf(LOG_SEVERITIES),
  state: OneOf(LOG_STATES),
  exception: OptionalText,
  values: Type.Record(Type.String(), Type.String()),
});

export const operationsLogRoutes: StrolchRoutes = async (app) => {
  app.get(
    '/operations-log/:realm',
    {
      schema: {
        summary: 'Searches the operations log, newest first',
        tags: ['Operations log'],
        params: Type.Object({ realm: Type.String() }),
        querystring: Type.Object({
          ...pagedQuery(0),
          ...PeriodQuery.properties,
          severity: Type.Optional(OneOf(LOG_SEVERITIES, { description: 'The least, unless exactSeverity is set' })),
          exactSeverity: Flag,
        }),
        response: { 200: PageOf(MessageJson) },
      },
    },
    async (request) => {
      request.certificate.assertAllowed('OperationsLog');
      const { query, offset, limit, severity, exactSeverity } = request.query;
      const realm = await enterRealm(request, request.params.realm);
      const log = componentFor(request, OperationsLog);
      const all = await log.getMessages(realm.name, { severity, exactSeverity, ...periodOf(request.query) });
      const found = matching(all, query, ({ message, locator, key, username, exception = '' }) => [
        message,
        locator,
        key,
        username,
        exception,
      ]);
      const page = pageOf(found, offset, limit, all.length);
      return pageEnvelope({ ...page, data: page.data.map((message) => ({ ...message, bundle: '-' })) });
    },
  );
};
