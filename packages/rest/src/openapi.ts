import { posix } from 'node:path';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { StrolchAgent } from '@strolch/agent';
import { Type } from '@strolch/service';
import type { FastifyInstance, FastifyPluginAsync, FastifySchema, RouteOptions } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { TOKEN_COOKIE } from './credentials.js';
import { applicationOf } from './management/version.js';
import { ErrorAnswer } from './schemas.js';
import { redirectToFolder } from './static-site.js';

export interface OpenApiOptions {
  readonly agent: StrolchAgent;
  /** Where `openapi.json` and `docs/` go. Defaults to `/rest`. */
  readonly path?: string | undefined;
}

const LATE = 'x-late';
/** Swagger UI sets styles inline. */
const PAGE_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; object-src 'none'; frame-ancestors 'none'";

const ERRORS = {
  default: {
    description: 'A refusal or a failure. A missing or dead token is answered in plain text.',
    content: { 'application/json': { schema: ErrorAnswer }, 'text/plain': { schema: Type.String() } },
  },
};

const lateSchemas = new WeakMap<object, (() => Promise<object | undefined>)[]>();

/** Stands for a schema that is known only when the document is asked for, as that of a template is. */
export function lateSchema(
  app: FastifyInstance,
  find: () => Promise<object | undefined>,
): ReturnType<typeof Type.Object> {
  if (!lateSchemas.has(app.server)) lateSchemas.set(app.server, []);
  return Type.Object({}, { [LATE]: lateSchemas.get(app.server)!.push(find) - 1 });
}

/** Describes all routes that are added after it. Register it before `strolchRest`, which adds the login. */
export const openApi: FastifyPluginAsync<OpenApiOptions> = fastifyPlugin(
  async (app: FastifyInstance, { agent, path = '/rest' }: OpenApiOptions) => {
    await app.register(swagger, {
      openapi: {
        openapi: '3.1.0',
        info: { title: agent.applicationName, version: applicationOf(agent).artifactVersion ?? '' },
        security: [{ token: [] }, { basic: [] }, { cookie: [] }],
        components: {
          securitySchemes: {
            token: { type: 'http', scheme: 'bearer', description: 'The authToken of a login' },
            basic: { type: 'http', scheme: 'basic' },
            cookie: { type: 'apiKey', in: 'cookie', name: TOKEN_COOKIE },
          },
        },
      },
      convertConstToEnum: false,
      transform: ({ schema, url, route }) => ({ url, schema: documented(schema, route) }),
    });

    app.get(`${path}/openapi.json`, { config: { public: true }, schema: { hide: true } }, async (_, reply) => {
      const late = await Promise.all(lateSchemas.get(app.server)?.map((find) => find()) ?? []);
      const fill = (_key: string, node: { [LATE]?: number } | null): unknown =>
        typeof node?.[LATE] === 'number' ? (late[node[LATE]] ?? { type: 'object' }) : node;
      // Relative to this document, so that calls stay under a proxy's prefix.
      const servers = [{ url: posix.relative(`/${app.prefix}${path}`, '/') || '.' }];
      return reply.type('application/json; charset=utf-8').send(JSON.stringify({ ...app.swagger(), servers }, fill));
    });

    await app.register(async (page) => {
      page.addHook('onRoute', (route) => void (route.config = { ...route.config, public: true }));
      // Swagger UI writes relative links only for a URL that ends in a slash.
      page.addHook('onRequest', async (request, reply) => {
        const url = request.url.split('?')[0]!;
        if (url.endsWith('/docs')) return redirectToFolder(request, reply);
        if (url.endsWith('/static/index.html')) return reply.redirect('../');
        request.raw.url = url;
        return undefined;
      });
      await page.register(swaggerUi, {
        routePrefix: `${path}/docs`,
        staticCSP: PAGE_POLICY,
        theme: { title: 'API' },
        uiConfig: { urls: [{ url: '../openapi.json', name: agent.applicationName }], docExpansion: 'list' },
      });
    });
  },
  { name: '@strolch/rest/openapi' },
);

function documented(schema: FastifySchema | undefined, route: RouteOptions): FastifySchema {
  const { documentedBody, querystring, response = { 200: { description: 'Done' } } } = schema ?? {};
  return {
    ...schema,
    ...(documentedBody !== undefined && { body: documentedBody }),
    ...(querystring !== undefined && { querystring: withOptionalDefaults(querystring as ObjectSchema) }),
    ...(route.config?.public && { security: [] }),
    response: { ...ERRORS, ...(response as object) },
  };
}

interface ObjectSchema {
  readonly required?: readonly string[] | undefined;
  readonly properties?: Readonly<Record<string, object>>;
}

/** A field with a default is always there for the route, but a client need not send it. */
function withOptionalDefaults(schema: ObjectSchema): ObjectSchema {
  const required = schema.required?.filter((key) => !('default' in (schema.properties?.[key] ?? {})));
  return required ? { ...schema, required } : schema;
}
