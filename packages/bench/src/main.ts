import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { Arena } from './arena.js';
import { WORKLOADS, type Unit, type Workload } from './workloads.js';

const USAGE = `Usage: npm run bench -- [--size N] [--only W5,W6] [--growth] [--json]
  --size N   the number of books (100000; at least 100)
  --only     some of ${[...new Set(WORKLOADS.map(({ id }) => id))].join(', ')}
  --growth   compares the cost with ten times as many books, instead of with the baselines
  --json     prints the results as JSON`;

interface Result {
  readonly id: string;
  readonly title: string;
  readonly unit: Unit;
  readonly value: number;
  readonly baseline?: string | undefined;
  readonly baselineValue?: number | undefined;
  readonly ratio?: number | undefined;
  readonly target: string;
  readonly met: boolean;
}

async function againstBaselines(arena: Arena, workload: Workload, size: number): Promise<Result[]> {
  const { id, title, unit, ours, targets } = workload;
  const names = [ours, ...targets.flatMap(({ baseline }) => baseline ?? [])];
  const [value, ...baselines] = (await arena.compare(
    workload,
    names.map((name) => [name, size]),
  )) as [number, ...number[]];
  return targets.map(({ baseline, atMost = Infinity, atLeast = 0 }, index) => {
    const baselineValue = baselines[index];
    const ratio = baselineValue && value / baselineValue;
    const target = `${atLeast > 0 ? `≥ ${atLeast}` : `≤ ${atMost}`}${baseline ? '×' : ` ${unit}`}`;
    return {
      id,
      title,
      unit,
      value,
      baseline,
      baselineValue,
      ratio,
      target,
      met: (ratio ?? value) >= atLeast && (ratio ?? value) <= atMost,
    };
  });
}

async function againstSmaller(arena: Arena, workload: Workload, size: number): Promise<Result[]> {
  const { id, title, unit, ours, growth } = workload;
  if (growth === undefined) return [];
  const [value, baselineValue] = (await arena.compare(workload, [
    [ours, 10 * size],
    [ours, size],
  ])) as [number, number];
  const ratio = unit === '/s' ? baselineValue / value : value / baselineValue;
  return [
    {
      id,
      title,
      unit,
      value,
      baseline: `${size} books`,
      baselineValue,
      ratio,
      target: `cost ≤ ${growth}×`,
      met: ratio <= growth,
    },
  ];
}

function formatResult({ id, title, unit, value, baseline, baselineValue, ratio, target, met }: Result): string {
  const figure = (number: number): string => number.toLocaleString('en', { maximumSignificantDigits: 3 });
  const measured = (number: number): string => `${figure(number)}${unit === '/s' ? '' : ' '}${unit}`;
  const against = baselineValue === undefined ? '' : `, ${figure(ratio!)}× ${baseline} (${measured(baselineValue)})`;
  return `${id.padEnd(4)}${met ? 'met   ' : 'MISSED'} ${title}: ${measured(value)}${against}; target ${target}`;
}

function readOptions(): { size: number; chosen: Workload[]; growth: boolean; json: boolean } {
  try {
    const flag = { type: 'boolean', default: false } as const;
    const { values } = parseArgs({
      options: { size: { type: 'string', default: '100000' }, only: { type: 'string' }, growth: flag, json: flag },
    });
    const only = values.only?.toUpperCase().split(',');
    const size = Number(values.size);
    if (!Number.isSafeInteger(size) || size < 100) throw new Error(`--size ${values.size} is not a number of books.`);
    const unknown = only?.find((name) => !WORKLOADS.some(({ id }) => id === name));
    if (unknown !== undefined) throw new Error(`There is no workload "${unknown}".`);
    return { ...values, size, chosen: WORKLOADS.filter(({ id }) => only?.includes(id) ?? true) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    return process.exit(2);
  }
}

const { size, chosen, growth, json } = readOptions();
const machine = { node: process.version, cores: cpus().length, processor: cpus()[0]?.model };
console.error(
  `${size} books on Node ${machine.node}, ${machine.cores} × ${machine.processor}. Each figure is the median of five.`,
);
const arena = await Arena.open();
const results: Result[] = [];
try {
  for (const workload of chosen) {
    for (const result of await (growth ? againstSmaller : againstBaselines)(arena, workload, size)) {
      results.push(result);
      console[json ? 'error' : 'log'](formatResult(result));
    }
  }
} finally {
  await arena.close();
}
if (json) console.log(JSON.stringify({ size, machine, results }, undefined, 2));
