// `npx tsx test/simulation/replay.ts SEED` prints all that happens in one run.
import { simulate } from './simulate.js';

const { trace, findings } = await simulate(Number(process.argv[2]));
console.log([...trace, ...findings].join('\n'));
process.exitCode = findings.length === 0 ? 0 : 1;
