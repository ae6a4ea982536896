import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { startNode } from '../../../test-support/processes.js';

describe('the SQLite driver', () => {
  it('is loaded once, also by Knex, and is release 13 wherever Node can run that', async () => {
    const script = `
      const { openSqliteStore } = await import('@strolch/persistence-sqlite/internal');
      await (await openSqliteStore(process.argv[1], 'realm')).close();
      const binaries = process.report.getReport().sharedObjects.filter((file) => file.endsWith('.node'));
      console.log(binaries.map((file) => /better-sqlite3(-13)?/.exec(file)?.[0]).join());`;
    const args = ['--input-type=module', '--eval', script, join(folderWith(), 'realm.sqlite')];
    const { ended, printed } = startNode(args, {}, import.meta.dirname);
    expect(await ended, printed.stderr).to.equal(0);
    expect(printed.stdout.trim()).to.equal(Number(process.versions.napi) < 10 ? 'better-sqlite3' : 'better-sqlite3-13');
  });
});
