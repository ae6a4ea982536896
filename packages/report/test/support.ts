import { Order, Resource, type ParameterInit, type RootElement } from '@strolch/model';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { Report } from '@strolch/report';
import { RuntimeMock } from '@strolch/testbase';
import { newDatabase } from '../../../test-support/postgres.js';
import { definitionWith } from '../../../test-support/runtime.js';

/** `Type` is a Resource, and `Order/Type` an Order. */
export function reference(target: string) {
  const [type, objectType = 'Resource'] = target.split('/').reverse();
  return { interpretation: `${objectType}-Ref`, uom: type };
}

function parameter(id: string, value): ParameterInit {
  if (value.type) return { id, ...value };
  if (value instanceof Date) return { id, type: 'Date', value };
  if (Array.isArray(value)) return { id, type: 'StringList', value };
  const type = { string: 'String', boolean: 'Boolean', bigint: 'Long', object: 'Duration' }[typeof value];
  return { id, type: type ?? (Number.isInteger(value) ? 'Integer' : 'Float'), value } as ParameterInit;
}

export function bag(id: string, values: object, type?: string) {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return { id, type, parameters: given.map(([key, value]) => parameter(key, value)) };
}

export const to = (target: string, value: string | string[]) => ({
  type: Array.isArray(value) ? 'StringList' : 'String',
  value,
  ...reference(target),
});

export const float = (value: number) => ({ type: 'Float', value });

export function resource(type: string, id: string, { name = id, ...parameters }: any = {}, relations?: object) {
  const bags = [bag('parameters', parameters), ...(relations ? [bag('relations', relations)] : [])];
  return new Resource({ id, name, type, bags });
}

export function order(type: string, id: string, date: string, bags: Record<string, object> = {}, state?) {
  const inits = Object.entries(bags).map(([bagId, values]) => bag(bagId, values));
  return new Order({ id, name: id, type, date: new Date(date), state, bags: inits });
}

/** `Book $name`, or `Book quantity` for a parameter in the usual bag. */
export function lookup(text: string) {
  const [uom, value] = text.split(/ (.*)/s);
  return { type: 'String', uom, value: /[$/]/.test(value) ? value : `Bags/parameters/${value}` };
}

export interface Definition {
  id?: string;
  base: string;
  columns?: Record<string, string>;
  /** By id: the target or `Rows`, and then the Value. */
  joins?: Record<string, string>;
  additional?: { type: string; joinParam: string; joinWith: string; joins?: Record<string, string> };
  /** The key, the operand and the fields. */
  filters?: [string, string, ...string[]][];
  ordering?: string[];
  grouping?: string[];
  settings?: object;
  policy?: string;
}

export function define(definition: Definition): Resource {
  const { id = 'r', base, columns, joins, additional, filters = [], ordering, grouping, settings, policy } = definition;
  const each = (values: object, convert) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, convert(value)]));
  const join = (text: string) => {
    const [target, value] = text.split(' ');
    return target === 'Rows' ? { type: 'String', interpretation: 'Rows', value } : to(target, value);
  };
  const { uom } = reference(base);
  const bags = [
    bag('parameters', { objectType: to(base, uom), ...settings }),
    bag('columns', each(columns ?? { id: `${uom} $id` }, lookup)),
    joins && bag('joins', each(joins, join)),
    ordering && bag('ordering', each(ordering, lookup)),
    grouping && bag('grouping', each(grouping, lookup)),
    additional &&
      bag('additionalType', {
        objectType: to(additional.type, reference(additional.type).uom),
        joinParam: additional.joinParam,
        joinWith: lookup(additional.joinWith),
      }),
    additional?.joins && bag('additionalJoins', each(additional.joins, join)),
    ...filters.map(([key, value, ...fields], at) => {
      const refs = fields.map((field, n) => [fields.length > 1 ? `fieldRef${n + 1}` : 'fieldRef', lookup(field)]);
      const policy = { type: 'String', interpretation: 'ReportFilterPolicy', uom: `key:${key}`, value };
      return bag(`filter${at}`, { policy, ...Object.fromEntries(refs) }, 'Filter');
    }),
  ];
  const report = new Resource({ id, name: `The ${id}`, type: 'Report', bags: bags.filter(Boolean) as any });
  return report.setPolicyDef('ReportPolicy', policy);
}

export type World = Awaited<ReturnType<typeof openWorld>>;

/** A realm with these elements, in which definitions can be tried. */
export async function openWorld(
  elements: RootElement[],
  { postgres, templates, ...realm }: any = {},
  options = {},
  ...components
) {
  if (postgres) components.push({ impl: PostgresPersistenceHandler, properties: { 'db.url': await newDatabase() } });
  else if (['CACHED', 'TRANSACTIONAL'].includes(realm.dataStoreMode)) components.push(SqlitePersistenceHandler);
  const runtime = await RuntimeMock.start({ ...definitionWith(realm, ...components), templates }, options);
  const admin = await runtime.login('admin');
  const write = (work) => runtime.transaction(admin, work);
  await write((tx) => elements.forEach((element) => tx.add(element)));

  async function run<T>(definition: Definition | Resource, work: (report: Report, tx) => Promise<T>): Promise<T> {
    const report = definition instanceof Resource ? definition.getClone() : define(definition);
    await write(async (tx) => ((await tx.has(report)) ? tx.update(report) : tx.add(report)));
    return runtime.read(admin, (tx) => work(new Report(tx, report.id), tx));
  }
  /** Each row as its cells with `|` between. */
  const rows = (definition: Definition | Resource, narrow = (report: Report) => report) =>
    run(definition, async (report) => (await narrow(report).doReport().toList()).map(({ texts }) => texts.join('|')));
  return { runtime, admin, write, run, rows, [Symbol.asyncDispose]: () => runtime.destroy() };
}

/** Keeps a world open for the enclosing suite. */
export function useWorld(elements: () => RootElement[], ...rest): World {
  const world = {} as World;
  before(async () => void Object.assign(world, await openWorld(elements(), ...rest)));
  after(() => world.runtime.destroy());
  return world;
}
