import { join } from 'node:path';
import { expect } from 'chai';
import { startNode } from '../../../test-support/processes.js';

const bench = (...args: string[]) =>
  startNode([join(import.meta.dirname, '../dist/main.js'), ...args], { BENCH_RUN_MS: '5' });

describe('the benchmark', () => {
  it('checks its results, and reports a figure and a ratio for what is asked', async () => {
    const run = bench('--json', '--size', '300', '--only', 'w5,W6');
    expect(await run.ended, run.printed.stderr).to.equal(0);
    const { results } = JSON.parse(run.printed.stdout);
    expect(results.map(({ id }) => id)).to.deep.equal(['W5', 'W6']);
    for (const { value, baselineValue, ratio } of results)
      expect(ratio)
        .to.equal(value / baselineValue)
        .and.be.above(0);
  });

  it('refuses an unknown workload', async () => {
    const run = bench('--only', 'W99');
    expect([await run.ended, run.printed.stderr.split('\n')[0]]).to.deep.equal([2, 'There is no workload "W99".']);
  });
});
