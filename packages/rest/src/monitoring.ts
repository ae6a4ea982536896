import { RealmHandler, type Realm, type StrolchAgent } from '@strolch/agent';
import { Type } from '@strolch/service';
import type { Registry } from 'prom-client';
import { settingsOf } from './restful-handler.js';
import { OneOf } from './schemas.js';
import type { StrolchRoutes } from './types.js';

const TAGS = ['Monitoring'];
/** A realm that has not heard from its shared store for so long, and for three of its polls, takes no more traffic. */
const LONGEST_LAG_MILLIS = 5000;

type Figure = readonly [name: string, help: string, read: (statistics: Realm['statistics']) => number];

const FIGURES: readonly Figure[] = [
  ['reads_total', 'Read transactions', ({ reads }) => reads],
  ['commits_total', 'Transactions that committed', ({ commits }) => commits],
  ['rollbacks_total', 'Transactions that rolled back', ({ rollbacks }) => rollbacks],
  ['retries_total', 'Attempts that were repeated after a conflict', ({ retries }) => retries],
  ['commit_batches_total', 'Durable writes, each of one or more commits', ({ batches }) => batches],
  ['commit_seconds_total', 'Time that the store took for them', ({ batchMillis }) => batchMillis / 1000],
  ['open_transactions', 'Transactions under way', ({ openTransactions }) => openTransactions],
  ['cache_lag_seconds', 'Time since all commits of other agents were known', ({ lagMillis }) => lagMillis / 1000],
];

/** `health`, `ready` and `metrics`. They need `strolchRest`, and belong under `/rest`. */
export const monitoringRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const probe = (summary: string): object => ({
    config: { public: true },
    schema: { summary, tags: TAGS, response: { 200: Type.Object({ status: OneOf(['UP']) }, { description: 'Yes' }) } },
  });

  app.get('/health', probe('Whether the process answers'), async () => ({ status: 'UP' }));

  app.get('/ready', probe('Whether the agent has started and follows its stores; otherwise 503'), async (_, reply) => {
    if (agent.state === 'STARTED' && realmsOf(agent).every(isCurrent)) return { status: 'UP' };
    const msg = agent.state === 'STARTED' ? 'A realm has lost touch with its store.' : 'The agent is not running.';
    return reply.code(503).send({ status: 'DOWN', msg });
  });

  const { publicMetrics } = settingsOf(agent);
  let registry: Promise<Registry> | undefined;
  app.get(
    '/metrics',
    {
      config: { public: publicMetrics },
      schema: {
        summary: 'Metrics for Prometheus',
        tags: TAGS,
        response: { 200: { description: 'The metrics', content: { 'text/plain': { schema: Type.String() } } } },
      },
    },
    async (request, reply) => {
      if (!publicMetrics) request.certificate.assertAllowed('Agent', 'getStatistics');
      const metrics = await (registry ??= createRegistry(agent));
      return reply.type(metrics.contentType).send(await metrics.metrics());
    },
  );
};

function realmsOf(agent: StrolchAgent): Realm[] {
  return agent.findComponent(RealmHandler)?.realms ?? [];
}

function isCurrent({ statistics, settings }: Realm): boolean {
  return statistics.lagMillis < Math.max(LONGEST_LAG_MILLIS, 3 * settings.pollMillis);
}

/** Made at the first scrape, so that an agent that nobody watches pays nothing. */
async function createRegistry(agent: StrolchAgent): Promise<Registry> {
  const { collectDefaultMetrics, Counter, Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  for (const [name, help, read] of FIGURES) {
    const metric = new (name.endsWith('_total') ? Counter : Gauge)({
      name: `strolch_${name}`,
      help,
      labelNames: ['realm'],
      registers: [registry],
      collect(): void {
        metric.reset();
        for (const realm of realmsOf(agent)) metric.inc({ realm: realm.name }, read(realm.statistics));
      },
    });
  }
  return registry;
}
