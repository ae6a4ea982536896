import type { Contender } from '../measure.js';

const strolch = () => import('./strolch.js');
const plain = () => import('./plain.js');
const sql = () => import('./sql.js');
const servers = () => import('./servers.js');

/** Loaded on demand, so that the heap of one holds nothing of the others. */
const CONTENDERS = {
  'start from XML': async () => (await strolch()).start('memory'),
  'a bare sax pass': async () => (await plain()).saxPass,
  heap: async () => (await strolch()).heap,
  read: async () => (await strolch()).read,
  'an async callback around a Map': async () => (await plain()).mapRead,
  'update in memory': async () => (await strolch()).update('memory', 1),
  'find by isbn': async () => (await strolch()).findByIsbn(false),
  'find by indexed isbn': async () => (await strolch()).findByIsbn(true),
  'a filter over plain objects': async () => (await plain()).filterByIsbn,
  'find by word': async () => (await strolch()).findByWord,
  'a regex filter over plain objects': async () => (await plain()).filterByWord,
  report: async () => (await strolch()).report,
  'the same join in SQLite': async () => (await sql()).sqliteJoin,
  'update in memory with rules': async () => (await strolch()).update('memory', 1, { withRules: true }),
  'update on PostgreSQL, 1 client': async () => (await strolch()).update('PostgreSQL', 1),
  'update on PostgreSQL, 32 clients': async () => (await strolch()).update('PostgreSQL', 32),
  'a knex UPDATE on PostgreSQL, 1 client': async () => (await sql()).knexUpdates(1),
  'a knex UPDATE on PostgreSQL, 32 clients': async () => (await sql()).knexUpdates(32),
  'update on SQLite': async () => (await strolch()).update('SQLite', 32),
  'update on XML': async () => (await strolch()).update('XML', 32),
  'prepared statements, 32 rows a commit': async () => (await sql()).preparedUpdates,
  'update one book on SQLite': async () => (await strolch()).update('SQLite', 32, { oneBook: true }),
  'update one book on XML': async () => (await strolch()).update('XML', 32, { oneBook: true }),
  'restart from SQLite': async () => (await strolch()).start('SQLite'),
  'restart from PostgreSQL': async () => (await strolch()).start('PostgreSQL'),
  'select and parse all rows of SQLite': async () => (await sql()).selectAll('SQLite'),
  'select and parse all rows of PostgreSQL': async () => (await sql()).selectAll('PostgreSQL'),
  serve: async () => (await servers()).strolchServer(),
  'serve beside a report': async () => (await servers()).strolchServer('report'),
  'serve beside an export': async () => (await servers()).strolchServer('export'),
  'serve beside an import': async () => (await servers()).strolchServer('import'),
  'bare Fastify': async () => (await servers()).bareFastify,
  'Feathers on knex and SQLite': async () => (await servers()).feathersServer,
} satisfies Record<string, () => Promise<Contender>>;

export type ContenderName = keyof typeof CONTENDERS;

export function loadContender(name: ContenderName): Promise<Contender> {
  return CONTENDERS[name]();
}
