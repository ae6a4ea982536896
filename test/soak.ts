// `npm run soak [-- word…]` runs the checks whose names hold all the words, and stops by itself.
import { spawnSync } from 'node:child_process';
import { PostgresServer } from '../test-support/postgres.js';
import {
  checkHeap,
  checkKills,
  checkLargeSearch,
  checkSerializable,
  checkSerializableAcross,
  checkServerCrashes,
} from './scenarios.js';
import { compile, MODES, STORES, targetOn } from './stores.js';

async function checkTests(): Promise<string> {
  const { status } = spawnSync('npm test', {
    shell: true,
    stdio: 'inherit',
    env: { ...process.env, STROLCH_SOAK: 'true' },
  });
  if (status !== 0) throw new Error('Tests failed, as printed above.');
  return 'passed';
}

const checks: [name: string, run: () => Promise<string>][] = [
  ['tests, in all their breadth', checkTests],
  [
    'simulation',
    async () => JSON.stringify(await (await import(compile('simulation/simulate'))).checkSeeds(1, 100_000)),
  ],
  ['heap, in memory', () => checkHeap(targetOn(undefined, 'EMPTY'), 1_000_000)],
];
for (const [store, create] of Object.entries(STORES)) {
  const target = async (mode: string, realm = {}) => targetOn(await create(), mode, realm);
  for (const mode of MODES)
    checks.push([`serializable, ${store}, ${mode}`, async () => checkSerializable(await target(mode), 500)]);
  checks.push(
    [
      `kill -9, ${store}`,
      async () => checkKills(await target('CACHED', { enableVersioning: true, enableAuditTrail: true }), 200),
    ],
    [`heap, ${store}`, async () => checkHeap(await target('CACHED'), 1_000_000)],
    [`large search, ${store}`, async () => checkLargeSearch(await target('TRANSACTIONAL'), 1_000_000, 110, 256)],
  );
}
for (const mode of MODES) {
  const acrossThree = async () =>
    checkSerializableAcross(Array(3).fill(targetOn(await STORES.PostgreSQL(), mode)), 300);
  checks.push([`serializable, three agents, ${mode}`, acrossThree]);
}
checks.push(['server crashes, PostgreSQL', async () => checkServerCrashes(await PostgresServer.create(), 15)]);

const chosen = checks.filter(([name]) => process.argv.slice(2).every((word) => name.includes(word)));
let failed = 0;
for (const [name, run] of chosen) {
  const started = Date.now();
  const outcome = await run().catch((error) => `FAILED (${++failed}): ${error.stack}`);
  console.log(`${name}: ${outcome} (${Math.round((Date.now() - started) / 1000)} s)`);
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exit(failed === 0 && chosen.length > 0 ? 0 : 1);
