import { join } from 'node:path';
import { RUNTIME } from '@strolch/bookshop';
import { expect } from 'chai';
import { startNode } from '../../../test-support/processes.js';

describe('src/model-types.ts', () => {
  it('matches the templates (if not, run npm run types -w packages/bookshop)', async () => {
    const [strolch, types] = ['../../cli/bin/strolch.js', '../src/model-types.ts'].map((path) =>
      join(import.meta.dirname, path),
    );
    const check = startNode([strolch, 'types', RUNTIME, '--out', types, '--check']);
    expect(await check.ended, check.printed.stderr).to.equal(0);
  });
});
