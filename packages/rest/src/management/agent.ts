import { EnumHandler, RealmHandler, type StrolchAgent } from '@strolch/agent';
import { Type } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { componentFor } from '../access.js';
import { dataEnvelope } from '../envelopes.js';
import { DataOf, fieldsOf, Flag, OptionalText, Texts } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';

const TAGS = ['Agent'];

const PropertiesJson = Type.Array(
  Type.Object({ key: Type.String(), value: OptionalText, defaultValue: OptionalText, unused: Type.Boolean() }),
);
const ComponentsJson = Type.Array(
  Type.Object({
    ...fieldsOf(['name', 'api', 'impl', 'state'], Type.String()),
    dependencies: Texts,
    properties: PropertiesJson,
  }),
);
const LanguagesJson = Type.Array(Type.Object({ locale: Type.String(), name: Type.String() }));
const AgentJson = Type.Object({
  ...fieldsOf(
    ['name', 'applicationName', 'environment', 'configPath', 'dataPath', 'tempPath', 'locale'],
    Type.String(),
  ),
  supportedLanguages: LanguagesJson,
  properties: PropertiesJson,
  components: ComponentsJson,
});
const EnumJson = Type.Object({
  name: Type.String(),
  locale: Type.String(),
  values: Type.Array(Type.Object({ key: Type.String(), value: Type.String() })),
});

/** How the agent is configured, what it has done, and its languages and enumerations. */
export const agentRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;

  app.get(
    '/agent/components',
    {
      schema: {
        summary: 'The components and their properties, with secrets masked',
        tags: TAGS,
        response: { 200: DataOf(Type.Object({ agent: AgentJson, components: ComponentsJson })) },
      },
    },
    async (request) => {
      request.certificate.assertAllowed('Agent', 'getComponents');
      const described = describeAgent(agent);
      return dataEnvelope({ agent: described, components: described.components });
    },
  );

  const byRealm = Type.Record(Type.String(), Type.Record(Type.String(), Type.Number()));
  app.get(
    '/agent/statistics',
    {
      schema: {
        summary: "The counts of transactions in each of the caller's realms",
        tags: TAGS,
        response: { 200: DataOf(Type.Object({ transactions: byRealm })) },
      },
    },
    async ({ certificate }) => {
      certificate.assertAllowed('Agent', 'getStatistics');
      const realms = (agent.findComponent(RealmHandler)?.realms ?? []).filter((realm) => realm.admits(certificate));
      return dataEnvelope({
        transactions: Object.fromEntries(realms.map(({ name, statistics }) => [name, statistics])),
      });
    },
  );

  app.get(
    '/languages/supported',
    {
      config: { public: true },
      schema: { summary: 'The languages of the application', tags: TAGS, response: { 200: LanguagesJson } },
    },
    async () => agent.languages,
  );

  const name = Type.String();
  const enumSchema = { tags: TAGS, querystring: Type.Object({ withoutHidden: Flag }), response: { 200: EnumJson } };
  const getEnum = (
    request: FastifyRequest,
    name: string,
    locale: string | undefined,
    withoutHidden: boolean,
  ): unknown => componentFor(request, EnumHandler).getEnum(request.certificate, name, { locale, withoutHidden });
  app.get(
    '/enums/:name',
    { schema: { ...enumSchema, summary: "An enumeration in the session's locale", params: Type.Object({ name }) } },
    async (request) => getEnum(request, request.params.name, undefined, request.query.withoutHidden),
  );
  app.get(
    '/enums/:name/:locale',
    { schema: { ...enumSchema, summary: 'An enumeration in a locale', params: Type.Object({ name, locale: name }) } },
    async (request) => getEnum(request, request.params.name, request.params.locale, request.query.withoutHidden),
  );
};

function describeAgent(agent: StrolchAgent): { components: object[]; [key: string]: unknown } {
  const { applicationName, environment, locale, paths } = agent;
  return {
    ...{ name: applicationName, applicationName, environment, locale },
    ...{ configPath: paths.config, dataPath: paths.data, tempPath: paths.temp },
    supportedLanguages: agent.languages,
    properties: agent.properties.describe(),
    components: agent.describeComponents().map(({ component: { name, state, properties }, api, impl, depends }) => {
      return { name, api: api ?? impl, impl, state, dependencies: depends, properties: properties.describe() };
    }),
  };
}
