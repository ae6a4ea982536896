import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { StrolchAgent } from '@strolch/agent';
import { Type, type Static } from '@strolch/service';
import { identify } from '../credentials.js';
import { settingsOf } from '../restful-handler.js';
import { OptionalText } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';

const Artifact = Type.Object({ groupId: Type.String(), artifactId: Type.String(), artifactVersion: OptionalText });
type Artifact = Static<typeof Artifact>;

const UNKNOWN = 'unknown';

/** From the `package.json` in the runtime folder or beside it. */
export function applicationOf(agent: StrolchAgent): Artifact {
  const root = resolve(agent.options.moduleRoot ?? agent.paths.root);
  const fallback = { groupId: '', artifactId: agent.applicationName, artifactVersion: UNKNOWN };
  return packageIn(root) ?? packageIn(dirname(root)) ?? fallback;
}

export const versionRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const application = applicationOf(agent);
  const strolch = packageIn(join(import.meta.dirname, '../..')) ?? { groupId: '@strolch', artifactId: 'rest' };
  const componentVersions = Type.Optional(
    Type.Array(Type.Object({ componentName: Type.String(), ...Artifact.properties })),
  );

  app.get(
    '/version',
    {
      config: { public: true },
      schema: {
        summary: 'The versions of the application and of Strolch; after a login, of the components too',
        tags: ['Agent'],
        response: { 200: Type.Object({ appVersion: Artifact, agentVersion: Artifact, componentVersions }) },
      },
    },
    async (request, reply) => {
      const isLoggedIn = async (): Promise<boolean> => (await identify(agent, request, reply)).usage !== 'set-password';
      const known = await isLoggedIn().catch(() => false);
      const hidden = !known && settingsOf(agent).hideVersionFromUnauthorizedClients && { artifactVersion: undefined };
      const { applicationName: agentName, environment, locale } = agent;
      const timezone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
      const components = agent.describeComponents().map(({ component, impl }) => ({
        componentName: component.name,
        ...(/^(@strolch\/|li\.strolch\.)/.test(impl) ? strolch : application),
      }));
      return {
        appVersion: { ...application, ...hidden },
        agentVersion: { agentName, environment, locale, timezone, ...strolch, ...hidden },
        componentVersions: known ? components : undefined,
      };
    },
  );
};

function packageIn(folder: string): Artifact | undefined {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8');
    const { name, version = UNKNOWN } = JSON.parse(text.trim()) as { name: string; version?: string };
    const [artifactId = name, groupId = ''] = name.split('/').reverse();
    return { groupId, artifactId, artifactVersion: version };
  } catch {
    return undefined;
  }
}
