import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { expect } from 'chai';
import { findPostgres } from '../src/postgres/installation.js';

describe('the search for PostgreSQL', () => {
  let root: string;
  // Not among the other tests' files, which the user nobody cannot reach.
  beforeEach(() => chmodSync((root = realpathSync(mkdtempSync(join(tmpdir(), 'strolch-programs-')))), 0o755));
  afterEach(() => rmSync(root, { recursive: true }));

  function install(name: string, version: string, programs = ['postgres', 'initdb', 'pg_basebackup']) {
    const bin = join(root, name, 'bin');
    mkdirSync(bin, { recursive: true });
    for (const program of programs)
      writeFileSync(join(bin, program), `#!/bin/sh\necho '${program} (PostgreSQL) ${version}'`, { mode: 0o755 });
    return bin;
  }

  it('passes over a client, a part of a server and an old release, on PATH and in the usual folders', () => {
    const unfit = [
      install('client', '17.1', ['psql']),
      install('part', '17.1', ['postgres']),
      install('pg-16', '16.9'),
    ];
    const fit = install('pg-17', '17.2 (Debian 17.2-1)');
    expect(findPostgres({ PATH: unfit.join(delimiter) }, [`${root}/none/*/bin`, `${root}/pg-*/bin`])).to.equal(fit);
    expect(findPostgres({ PATH: unfit.join(delimiter) }, [])).to.equal(unfit[2]);
  });

  it('follows a link on PATH to the other programs', () => {
    const bin = install('real', '18beta1');
    symlinkSync(join(bin, 'postgres'), join(root, 'postgres'));
    expect(findPostgres({ PATH: root }, [])).to.equal(bin);
  });

  it('takes the folder that is named, and no other in its place', () => {
    const [PATH, named, old] = [install('usual', '17.1'), install('named', '17.1'), install('old', '13.3')];
    const find = (STROLCH_POSTGRES_BIN: string) => findPostgres({ PATH, STROLCH_POSTGRES_BIN }, []);
    expect([find(named), find('')]).to.deep.equal([named, PATH]);
    expect(() => find(old)).to.throw(`${old} has postgres (PostgreSQL) 13.3.`);
    expect(() => find(root)).to.throw(`STROLCH_POSTGRES_BIN is ${root}, which has no postgres.`);
  });

  it('says what it found, and how to install one', () => {
    expect(() => findPostgres({}, [])).to.throw(/14 or later.\nThere is none on PATH.*brew install postgresql@17/s);
    const PATH = install('locked', '17.1');
    chmodSync(join(PATH, 'postgres'), 0o644);
    expect(() => findPostgres({ PATH }, [])).to.throw(`${PATH} cannot be run`);
  });
});
