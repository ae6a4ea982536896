import type { Contender } from '../measure.js';

const strolch = () => import('./strolch.js');
const plain = () => import('./plain.js');
const sql = () => import('./sql.js');
const servers = () => import('./servers.js');
const finding = () => import('./finding.js');
const findingSql = () => import('./finding-sql.js');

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
  'list with an index': async () => (await finding()).broadList({}),
  'the same list without an index': async () => (await finding()).broadList({ indexed: false }),
  'counted list with an index': async () => (await finding()).broadList({ counts: true }),
  'the same counted list without an index': async () => (await finding()).broadList({ indexed: false, counts: true }),
  'narrow list with an index': async () => (await finding()).list({}),
  'the same narrow list without an index': async () => (await finding()).list({ indexed: false }),
  'rare word with an index': async () => (await finding()).rareWord({ counts: true }),
  'the scan of W5': async () => (await finding()).rareWord({ indexed: false, counts: true }),
  'memory with a text index': async () => (await finding()).memory(true),
  'the memory without it': async () => (await finding()).memory(false),
  'list on SQLite': async () => (await finding()).list({ store: 'SQLite' }),
  'counted list on SQLite': async () => (await finding()).list({ store: 'SQLite', counts: true }),
  'rare word on SQLite': async () => (await finding()).rareWord({ store: 'SQLite' }),
  'a SELECT on SQLite': async () => (await findingSql()).listInSql('SQLite', false),
  'a SELECT and a count on SQLite': async () => (await findingSql()).listInSql('SQLite', true),
  'a trigram index on SQLite': async () => (await findingSql()).rareWordInSql('SQLite'),
  'list on PostgreSQL': async () => (await finding()).list({ store: 'PostgreSQL' }),
  'counted list on PostgreSQL': async () => (await finding()).list({ store: 'PostgreSQL', counts: true }),
  'rare word on PostgreSQL': async () => (await finding()).rareWord({ store: 'PostgreSQL' }),
  'a SELECT on PostgreSQL': async () => (await findingSql()).listInSql('PostgreSQL', false),
  'a SELECT and a count on PostgreSQL': async () => (await findingSql()).listInSql('PostgreSQL', true),
  'a trigram index on PostgreSQL': async () => (await findingSql()).rareWordInSql('PostgreSQL'),
  'serve beside new indexes': async () => (await servers()).strolchServer('indexes', 'memory'),
} satisfies Record<string, () => Promise<Contender>>;

export type ContenderName = keyof typeof CONTENDERS;

export function loadContender(name: ContenderName): Promise<Contender> {
  return CONTENDERS[name]();
}
