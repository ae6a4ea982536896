import type { ContenderName } from './contenders/index.js';

export type Unit = 'ms' | '/s' | 'MiB';

/** The bound is on our figure divided by the baseline's, or without a baseline on our figure itself. */
export interface Target {
  readonly baseline?: ContenderName;
  readonly atMost?: number;
  readonly atLeast?: number;
}

export interface Workload {
  readonly id: string;
  readonly title: string;
  readonly unit: Unit;
  readonly ours: ContenderName;
  readonly targets: readonly Target[];
  /** How a server is asked: by 32 connections at full speed, or at a steady pace for a percentile of the waits. */
  readonly load?: 'GET' | 'PUT' | 'paced';
  /** 99 unless it is given. */
  readonly percentile?: number;
  /** Its sides only read, so they share a folder and a database, also with other such workloads. */
  readonly sharesStore?: boolean;
  /** How much more one operation may cost with ten times the books. */
  readonly growth?: number;
}

const MAP = 'an async callback around a Map';
const FILTER = 'a filter over plain objects';
const PREPARED = 'prepared statements, 32 rows a commit';
const FEATHERS = 'Feathers on knex and SQLite';

function workload(
  id: string,
  title: string,
  unit: Unit,
  ours: ContenderName,
  target: Target,
  rest: Partial<Workload> = {},
): Workload {
  return { id, title, unit, ours, targets: [target], growth: 13, ...rest };
}

const beside = (work: string, ours: ContenderName): Workload =>
  workload(
    'L',
    `99th percentile of a GET during ${work}`,
    'ms',
    ours,
    { atMost: 100 },
    { load: 'paced', growth: undefined },
  );

function inTransactional(store: 'SQLite' | 'PostgreSQL'): Workload[] {
  const row = (title: string, ours: ContenderName, baseline: ContenderName): Workload =>
    workload(
      'F3',
      `${title}, TRANSACTIONAL on ${store}`,
      'ms',
      ours,
      { baseline, atMost: 5 },
      { sharesStore: true, growth: undefined },
    );
  return [
    row('First 20 of the narrow list', `list on ${store}`, `a SELECT on ${store}`),
    row('The narrow list with its count', `counted list on ${store}`, `a SELECT and a count on ${store}`),
    row('First 20 with a rare word', `rare word on ${store}`, `a trigram index on ${store}`),
  ];
}

export const WORKLOADS: readonly Workload[] = [
  workload('W1', 'Start a TRANSIENT realm from XML', 'ms', 'start from XML', {
    baseline: 'a bare sax pass',
    atMost: 1.3,
  }),
  workload('M', 'Heap after that', 'MiB', 'heap', { atMost: 70 }),
  workload('W2', 'Read transaction', '/s', 'read', { baseline: MAP, atLeast: 0.6 }, { growth: 2 }),
  workload('W3', 'Update service in memory', '/s', 'update in memory', { baseline: MAP, atLeast: 0.16 }, { growth: 2 }),
  workload(
    'W3',
    'The same under the rules of a template',
    '/s',
    'update in memory with rules',
    { baseline: 'update in memory', atLeast: 0.8 },
    { growth: 2 },
  ),
  workload('W4', 'Search by isbn', 'ms', 'find by isbn', { baseline: FILTER, atMost: 2 }),
  workload(
    'W4',
    'Search by isbn, with an index',
    'ms',
    'find by indexed isbn',
    { baseline: FILTER, atMost: 0.01 },
    { growth: 2 },
  ),
  workload('W5', 'Search by word, first 20 by name', 'ms', 'find by word', {
    baseline: 'a regex filter over plain objects',
    atMost: 1.5,
  }),
  workload('W6', 'Report with two joins, to JSON', 'ms', 'report', {
    baseline: 'the same join in SQLite',
    atMost: 0.8,
  }),
  workload('W7', 'Durable update, PostgreSQL, 1 client', '/s', 'update on PostgreSQL, 1 client', {
    baseline: 'a knex UPDATE on PostgreSQL, 1 client',
    atLeast: 0.7,
  }),
  workload('W7', 'Durable update, PostgreSQL, 32 clients', '/s', 'update on PostgreSQL, 32 clients', {
    baseline: 'a knex UPDATE on PostgreSQL, 32 clients',
    atLeast: 2,
  }),
  workload('W8', 'Durable update, SQLite, 32 clients', '/s', 'update on SQLite', { baseline: PREPARED, atLeast: 0.6 }),
  workload('W8', 'Durable update, XML, 32 clients', '/s', 'update on XML', { baseline: PREPARED, atLeast: 0.6 }),
  workload('W9', 'Restart CACHED from SQLite', 'ms', 'restart from SQLite', {
    baseline: 'select and parse all rows of SQLite',
    atMost: 2.5,
  }),
  workload('W9', 'Restart CACHED from PostgreSQL', 'ms', 'restart from PostgreSQL', {
    baseline: 'select and parse all rows of PostgreSQL',
    atMost: 2.5,
  }),
  workload('W10', '32 clients on one book, SQLite', '/s', 'update one book on SQLite', {
    baseline: 'update on SQLite',
    atLeast: 0.3,
  }),
  workload('W10', '32 clients on one book, XML', '/s', 'update one book on XML', {
    baseline: 'update on XML',
    atLeast: 0.3,
  }),
  workload(
    'H1',
    'Logged-in GET, 32 connections',
    '/s',
    'serve',
    {},
    {
      load: 'GET',
      targets: [
        { baseline: 'bare Fastify', atLeast: 0.65 },
        { baseline: FEATHERS, atLeast: 2.5 },
      ],
    },
  ),
  workload('H2', 'Durable PUT, 32 connections', '/s', 'serve', { baseline: FEATHERS, atLeast: 3 }, { load: 'PUT' }),
  beside('a report', 'serve beside a report'),
  beside('an export', 'serve beside an export'),
  beside('an import', 'serve beside an import'),
  workload(
    'F1',
    'First 20 of a filtered, ordered list',
    'ms',
    'list with an index',
    { baseline: 'the same list without an index', atMost: 0.02 },
    { growth: 2 },
  ),
  workload(
    'F1',
    'The same with the number of all matches',
    'ms',
    'counted list with an index',
    { baseline: 'the same counted list without an index', atMost: 0.02 },
    { growth: 2 },
  ),
  workload(
    'F1',
    'First 20 of a narrow list',
    'ms',
    'narrow list with an index',
    { baseline: 'the same narrow list without an index', atMost: 1 },
    { growth: 2 },
  ),
  workload('F2', 'Search for a rare word, first 20 by name', 'ms', 'rare word with an index', {
    baseline: 'the scan of W5',
    atMost: 0.1,
  }),
  workload('F2', 'Heap and ArrayBuffers with the text index', 'MiB', 'memory with a text index', {
    baseline: 'the memory without it',
    atMost: 1.5,
  }),
  ...inTransactional('SQLite'),
  ...inTransactional('PostgreSQL'),
  workload(
    'F4',
    'Longest wait of a GET while three indexes are built',
    'ms',
    'serve beside new indexes',
    { atMost: 100 },
    { load: 'paced', percentile: 100, growth: undefined },
  ),
];
