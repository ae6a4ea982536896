import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const named = process.env.STROLCH_CONFORMANCE;
const folder = named ? resolve(named) : resolve(import.meta.dirname, '../../shared/conformance');

/** A suite on files of Java Strolch and its answers for them, which are not part of this repository. */
export function describeConformance(title: string, suite: (folder: string) => void): void {
  describe(`conformance: ${title}`, () => {
    if (existsSync(folder)) return suite(folder);
    it('needs the conformance data', function () {
      if (named && process.env.CI === 'true') throw new Error(`STROLCH_CONFORMANCE names ${folder}, which is missing.`);
      console.log(`\n  Skipped "${title}": no conformance data at ${folder} (set STROLCH_CONFORMANCE).`);
      this.skip();
    });
  });
}
