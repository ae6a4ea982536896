import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StrolchError } from '@strolch/errors';
import { toFullJson, toXml, Version } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { describeConformance } from '../../../test-support/conformance.js';
import { failure, useTimeZone } from '../../../test-support/helpers.js';
import { asJavaLoads, loadedByJava } from '../../../test-support/java-json.js';
import { newDatabase, query } from '../../../test-support/postgres.js';
import { book, bookKey } from '../../../test-support/runtime.js';
import { DumpParser } from '../dist/java-stores/dump-parser.js';
import { readJavaDump } from '../dist/java-stores/dump.js';
import { allElements, fileWith, runImport, runtimeOn, STORES } from './stores-support.js';
import { strolch } from './support.js';

function versioned(id: string, version: number, name?: string, updated = version) {
  const element = book(id, version, name);
  element.version = Version.of({ version, createdBy: 'ann', created: 0, updated });
  return element;
}

const TRICKY = "It's; a \\ -- $$ /* é";
const payload = (...args: Parameters<typeof versioned>) => toXml(versioned(...args));
const COLUMNS = 'id, version, type, latest, deleted, asxml, asjson';
const ROWS = [
  ['a', 10, 'Book', true, false, payload('a', 10, TRICKY), null],
  ['gone', 1, 'Book', false, true, payload('gone', 1), null],
  ['a', 9, 'Book', false, false, payload('a', 9), null],
  ['gone', 0, 'Book', false, false, payload('gone', 0), null],
  [
    'both',
    0,
    'Book',
    true,
    false,
    payload('both', 0, 'Stale'),
    JSON.stringify(toFullJson(versioned('both', 0, 'Fresh', 5))),
  ],
];
const SCHEMA = `CREATE TABLE public.resources (id varchar(255) NOT NULL, version integer, type text, latest boolean,
    deleted boolean, asxml xml, asjson json);
  CREATE TABLE orders (id text); CREATE TABLE "other; table" (note text);
  CREATE FUNCTION f() RETURNS void AS $f$ INSERT INTO resources VALUES ('no'); $f$ LANGUAGE sql;\n`;
const tuple = (row, quoted = (text) => `'${text.replaceAll("'", "''")}'`) =>
  `(${row.map((value) => (typeof value === 'string' ? quoted(value) : String(value))).join(', ')})`;
const backslashed = (text) => text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
const field = (value) =>
  value === null ? '\\N' : typeof value === 'boolean' ? String(value)[0] : backslashed(String(value));
const INSERTS = SCHEMA + ROWS.map((row) => `INSERT INTO public.resources VALUES ${tuple(row)};\n`).join('');
const COPY = `-- PostgreSQL database dump\n\\restrict key\n${SCHEMA}COPY "other; table" (note) FROM stdin;\nit's\n\\.
COPY public.resources (${COLUMNS}) FROM stdin;\n${ROWS.map((row) => row.map(field).join('\t')).join('\n')}\n\\.
-- PostgreSQL database dump complete\n`;

/** Schema 0.9.10, whose audits have no names, and no limit on what was accessed. */
const LONG = createHash('shake256', { outputLength: 2000 }).digest('hex');
const NEWEST = `${INSERTS}CREATE TYPE access_type AS ENUM ('READ', 'CREATE', 'UPDATE', 'DELETE', 'EXECUTE');
  CREATE TABLE audits (id bigint, username text, date timestamptz, element_type text, element_sub_type text,
    element_accessed varchar, new_version timestamptz, action varchar, access_type access_type, source text, additional_data json);
  INSERT INTO audits VALUES
    (1, 'ann', '2026-03-01 12:00:00.25+01', 'Service', 'Sell', 'a', NULL, 'SellService', 'EXECUTE', '10.0.0.7', '{"a": 1}'),
    (2, 'ann', '2026-03-01 12:00:01+01', 'Search', 'Books', '${LONG}', NULL, 'BookSearch', 'EXECUTE', '-', NULL);\n`;

async function readDump(content: string | Uint8Array) {
  const found = { elements: [], history: [], warnings: [] };
  const brief = ({ id, name, version }) => `${id} ${version.version} ${version.deleted ? 'deleted' : name}`;
  for await (const part of readJavaDump(fileWith(content), ({ message }) => found.warnings.push(message)))
    for (const list of ['elements', 'history']) found[list].push(...(part[list] ?? []).map(brief));
  return found;
}

describe("a dump of Java's database", () => {
  const escaped = (prefix) => (text) => `${prefix}'${backslashed(text).replaceAll("'", "\\'")}'::text`;
  const multiRow = (quoted) =>
    `${SCHEMA}insert into resources (${COLUMNS}) values\n${ROWS.map((row) => tuple(row, quoted)).join(',\n')} ON CONFLICT (id) DO NOTHING;`;
  const forms = {
    COPY,
    INSERT: INSERTS,
    'one INSERT of escape strings': multiRow(escaped('E')),
    'old strings': `SET standard_conforming_strings = off;\n${multiRow(escaped(''))}`,
    'UTF-16 and CRLF, as PowerShell saves it': Buffer.from(`\uFEFF${COPY.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'COPY and CR alone': COPY.replaceAll('\n', '\r'),
    'INSERT and CR alone': multiRow(escaped('E')).replaceAll('\n', '\r'),
    'a byte-order mark': `\uFEFF${INSERTS}`,
    LATIN1: Buffer.from(`SET client_encoding = 'LATIN1';\n${COPY}`, 'latin1'),
  };
  for (const [name, content] of Object.entries(forms)) {
    it(`is read with ${name}`, async () => {
      expect(await readDump(content)).to.deep.equal({
        elements: [`a 10 ${TRICKY}`, 'both 0 Fresh'],
        history: ['a 9 Book a', 'gone 0 Book gone', 'gone 1 deleted'],
        warnings: [],
      });
    });
  }

  it('names what it does not take as it stands', async () => {
    const log = "INSERT INTO operations_log (id) VALUES ('1');";
    const { elements, warnings } = await readDump(INSERTS.replace("9, 'Book', false", "9, 'Book', true") + log);
    expect(elements[0]).to.equal(`a 10 ${TRICKY}`);
    expect(warnings.join('\n')).to.match(
      /operations_log is not imported.\n.*Book\/a .* not the only one marked as latest/,
    );
  });

  it('is refused with the place and the cause', async () => {
    for (const [content, message] of [
      [COPY.slice(0, COPY.lastIndexOf('gone\t0')), 'source:13:1: The dump breaks off here'],
      [COPY.slice(0, COPY.lastIndexOf('--')), 'The dump breaks off here'],
      [INSERTS.slice(0, -40), 'The dump breaks off here'],
      [COPY.replace('gone\t1\t', 'gone\t'), 'source:12:1: This row of resources has 6 values for 7 columns'],
      [Buffer.from(COPY, 'latin1'), 'source:11:1: The bytes here are not valid utf-8'],
      [INSERTS.replace("'a', 9", "lower('a'), 9"), 'is an expression'],
      [`${INSERTS}CREATE TABLE north.resources (id text);`, 'has the table resources twice'],
      [INSERTS.replace('INSERT INTO public', '\u001b[1mINSERT INTO public'), 'source:5:1: pg_dump writes no such'],
      [`${INSERTS}DELETE FROM resources;`, 'pg_dump writes no such statement'],
      [INSERTS.replace('Value="9"', 'Value="x"'), 'The row Book/a (version 9) of resources'],
      ["Dear reader, it's a letter.", "Java Strolch's tables resources and orders were not found"],
    ] as const)
      expect((await failure(readDump(content))).message).to.include(message);
  });

  it('gives up each row of an INSERT before the next is read, and refuses one without an end', () => {
    const rows = [];
    const parser = new DumpParser('dump', (_, row) => rows.push(row));
    parser.write('CREATE TABLE orders (id text, name text, PRIMARY KEY (id)); INSERT INTO orders VALUES');
    parser.write("('a', NULL), ('b',");
    expect(rows).to.deep.equal([{ id: 'a', name: null }]);
    expect(() => parser.write(','.repeat(200_000))).to.throw('dump:1:1: This row of orders has no end');

    const endless = new DumpParser('dump', () => undefined);
    const line = 'x'.repeat(1_000_000);
    endless.write("SELECT '");
    expect(() => Array.from({ length: 81 }, () => endless.write(line))).to.throw('longer than 80,000,000 characters');
  });

  it('gives a result or one of our errors, however it is mangled', async () => {
    const pieces = [
      ...[
        '',
        ';',
        '(',
        ')',
        ',',
        '.',
        "'",
        '"',
        "E'",
        '$$',
        '$f$',
        '/*',
        '--',
        '\\',
        '\\.',
        '\\N',
        '\t',
        '\n',
        '\r',
        '\0',
      ],
      ...['NULL', 'VALUES', 'INSERT INTO orders ', 'COPY audits (id, date) FROM stdin;\n', '__proto__', '-1', '1e400'],
      ...['<', '&', '{', '\uFEFF', '\uD800', `$${'t'.repeat(70_000)}$`, '('.repeat(20_000)],
    ];
    const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(12), fc.constantFrom(...pieces));
    const dumps = fc.constantFrom(COPY, INSERTS, multiRow(escaped('E')), NEWEST);
    const outcomes = new Set();
    const property = fc.asyncProperty(dumps, fc.array(edit, { maxLength: 3 }), async (dump, edits) => {
      for (const [place, length, piece] of edits) {
        const at = place % dump.length;
        dump = dump.slice(0, at) + piece + dump.slice(at + length);
      }
      const outcome = await readDump(dump).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).to.be.instanceOf(StrolchError);
      outcomes.add(outcome instanceof Error ? 'refused' : 'read');
    });
    await fc.assert(property, { seed: 17, numRuns: 400 });
    expect([...outcomes]).to.have.members(['read', 'refused']);
  });
});

describe("Java's database", () => {
  it('of release 1.0 is imported into itself with the command that the refusal names', async () => {
    const url = await newDatabase();
    await query(
      url,
      `CREATE TABLE resources (id text, name text, type text, asxml xml); CREATE TABLE orders (LIKE resources);
      CREATE TABLE db_version (id serial, app text, version text); INSERT INTO db_version VALUES (1, 'strolch', '0.2.1');
      CREATE TABLE audits AS SELECT 9007199254740993 AS id, 'ann' AS username, timestamptz '2014-05-01 12:00+02' AS date, 'READ' AS access_type;
      INSERT INTO resources VALUES ('a', 'A', 'Book', '${toXml(book('a', 7))}')`,
    );
    const runtime = await runtimeOn('PostgreSQL', { url });
    expect((await failure(runtime.read(allElements))).message).to.include('strolch import');
    expect(await strolch(['import', runtime.root, url])).to.deep.equal({
      code: 0,
      stdout: '',
      stderr: 'Imported 1 element, 0 earlier versions and 1 audit into the realm defaultRealm.\n',
    });
    const [[element], { audits }] = await runtime.read((tx) =>
      Promise.all([tx.getVersions(bookKey('a')), tx.getAudits()]),
    );
    expect([element.get('quantity'), element.version.version]).to.deep.equal([7, 0]);
    expect(audits[0]).to.deep.include({ id: '9007199254740993', date: new Date('2014-05-01T10:00Z') });
  });

  for (const store of STORES) {
    it(`of schema 0.9.10 is imported into ${store}, with what is left behind named`, async () => {
      const url = await newDatabase();
      await query(url, `CREATE SCHEMA "Old Shop"; SET search_path = "Old Shop"; ${NEWEST.replaceAll('public.', '')}`);
      const jdbc = `${url.replace(/^.*@/, 'jdbc:postgresql://127.0.0.1:1,')}?user=strolch&ssl=false&currentSchema=none,+"Old+Shop"`;
      const runtime = await runtimeOn(store);
      const told = await runImport(runtime.root, store === 'XML' ? fileWith(NEWEST) : jdbc);
      expect(told).to.match(/column source of audits is not imported[^]*column additional_data of audits/);
      const { audits } = await runtime.read((tx) => tx.getAudits({ accessType: 'EXECUTE' }));
      expect(audits[1]).to.deep.include({
        firstname: '',
        action: 'SellService',
        date: new Date('2026-03-01T11:00:00.25Z'),
      });
      expect(audits[0].elementAccessed).to.equal(store === 'PostgreSQL' ? `${LONG.slice(0, 2000)}…` : LONG);
      expect(told.includes('The audit 2 keeps only the first 2000 bytes')).to.equal(store === 'PostgreSQL');
    });
  }

  it('is named without its password when it cannot be read', async () => {
    const { root } = await runtimeOn('SQLite');
    const url = await newDatabase();
    for (const [source, message] of [
      [url, 'were not found in the database 127.0.0.1'],
      [`${url}_missing`, 'does not exist'],
      [url.replace('postgres:', 'mysql:'), 'is no PostgreSQL URL'],
    ])
      expect((await failure(runImport(root, source))).message)
        .to.include(message)
        .and.not.include('secret');
  });
});

describeConformance("strolch import of Java's stores", (conformance) => {
  useTimeZone('UTC');
  const expectedPast = {
    xml: [['0'], [], 14],
    'postgresql-xml': [['0', '1', '2'], ['0', '1 deleted'], 13],
    'postgresql-json': [['0'], [], 0],
  };
  const versionsOf = async (tx, id) =>
    (await tx.getVersions({ objectType: 'Resource', type: 'Other Type', id })).map(
      ({ version }) => `${version.version}${version.deleted ? ' deleted' : ''}`,
    );

  for (const [name, past] of Object.entries(expectedPast)) {
    const folder = join(conformance, 'stores', name);
    async function check(store, source, url = '') {
      const runtime = await runtimeOn(store, { url });
      await runImport(runtime.root, source);
      await runtime.read(async (tx) => {
        expect(asJavaLoads(await allElements(tx))).to.deep.equal(loadedByJava(join(folder, 'loaded.full.json')));
        const found = [await versionsOf(tx, 'history'), await versionsOf(tx, 'removed'), await tx.getAudits()];
        expect([found[0], found[1], found[2].size]).to.deep.equal(past);
        if (past[2]) expect(found[2].audits[0]).to.include({ elementAccessed: 'removed', accessType: 'DELETE' });
      });
    }

    for (const store of STORES) {
      it(`reads ${name} into ${store}`, async () => {
        const before = readdirSync(folder, { recursive: true });
        await check(store, join(folder, name === 'xml' ? 'dbStore' : 'dump.sql'));
        expect(readdirSync(folder, { recursive: true })).to.deep.equal(before);
      });
    }

    if (name === 'xml') continue;
    it(`reads ${name} from a live database, into another store and into itself`, async () => {
      const url = await newDatabase();
      await query(url, readFileSync(join(folder, 'dump.sql'), 'utf8'));
      const before = await query(url, 'SELECT * FROM resources');
      await check('XML', url.replace(/^postgres:\/\/(\w+):(\w+)@(.*)/, 'jdbc:postgresql://$3?user=$1&password=$2'));
      await check('PostgreSQL', url, url);
      expect(await query(url, 'SELECT * FROM resources')).to.deep.equal(before);
    });
  }
});
