import { createOperation, deleteOperation, Failure, ProjectionApi, readOperation, t } from '@strolch/projection';
import { updateOperation, WithMeta, type ProjectionLimits } from '@strolch/projection';

const Range = t.record({ from: t.integer, note: t.string });
const Card = t.record({ name: t.string, nick: t.nonDefault(t.string) });
const Point = t.record({ x: t.required(t.integer), label: t.string });

/** Has every kind of type, and refers to itself. */
export const Person: any = t.record({
  name: t.string,
  age: t.nonDefault(t.integer),
  bio: t.nonDefault(
    t.withMeta(t.withParams(t.string, { cut: t.withDefault(t.integer, 5), at: t.list(Point), scale: t.double }), Range),
  ),
  card: t.nonDefault(t.entity({ id: t.long, card: Card })),
  get boss() {
    return t.nonDefault(t.retro(t.entity({ id: t.long, record: Person }), 'id'));
  },
  home: t.nonDefault(t.retro(t.entity({ id: t.long, card: Card }), 'card')),
  spouse: t.nonDefault(Card),
  get friends() {
    return t.nonDefault(t.withMeta(t.list(Person), Range));
  },
  get byName() {
    return t.nonDefault(t.map(t.string, Person));
  },
  marks: t.nonDefault(t.map(Point, t.list(t.double))),
  'odd name': t.nonDefault(t.boolean),
  constructor: t.nonDefault(t.string),
});

export const People = t.map(t.long, Person, { keys: 'required' });

const ann = {
  name: 'Ann',
  age: 30,
  card: { id: 1n, card: { name: 'Ann', nick: null } },
  spouse: { name: 'Al', nick: null },
};
const bob = {
  name: 'Bob',
  age: null,
  card: { id: 2n, card: { name: 'Bob', nick: 'B' } },
  boss: { id: 1n, record: ann },
};
const lost = new Failure(404, 'Lost');
export const DATA = new Map<bigint, unknown>([
  [1n, { ...ann, bio: new WithMeta('Hello', { from: 2, note: null }), friends: [ann, null, lost, bob], boss: null }],
  [
    2n,
    {
      ...bob,
      byName: new Map<string, unknown>([
        ["a'", ann],
        ['b', bob],
      ]),
      marks: [[{ x: 1 }, [0.5, NaN, -0]]],
    },
  ],
  [3n, { name: new Failure(503, 'Later'), card: { id: 3n, card: lost }, boss: lost, home: { card: { name: 'Hut' } } }],
  [4n, null],
  [9n, lost],
  [9007199254740993n, { name: 'Far' }],
]);

const Changes = t.record({
  name: t.string,
  age: t.integer,
  card: t.entity({ id: t.long }),
  link: t.entity({ id: t.long, card: Card }),
  marks: t.map(Point, t.list(t.double)),
});
const NewPerson = t.record({
  name: t.required(t.string),
  card: t.required(t.entity({ id: t.required(t.long) })),
  age: t.integer,
});

/** An API on `DATA`. Its writes only note what they were given. */
export function peopleApi(limits?: Partial<ProjectionLimits>) {
  const received: any[] = [];
  const errors: unknown[] = [];
  const output = t.map(t.long, Person, { keys: 'forbidden' });
  const people = [
    readOperation({ output: People, run: ({ selection }) => (received.push(selection), DATA) as any }),
    readOperation({
      name: 'search',
      output: t.withParams(output, { name: t.required(t.string) }),
      run: ({ selection }) => (received.push(selection.params), [[2n, bob]]) as any,
    }),
    createOperation({
      input: t.list(t.required(NewPerson)),
      output: t.list(t.long),
      run: ({ input }) => (received.push(input), [7n, lost]),
    }),
    updateOperation({
      input: t.withParams(t.map(t.long, Changes, { keys: 'required' }), { dry: t.boolean }),
      output,
      run: ({ input, params }) =>
        (received.push(params.dry ? params : input), [...input.keys()].map((key) => [key, DATA.get(key)])) as any,
    }),
    deleteOperation({
      target: t.map(t.long, t.record({ age: t.integer }), { keys: 'required' }),
      output: t.map(t.long, t.record({}), { keys: 'forbidden' }),
      run: ({ target }) => (received.push([target.keys, Object.keys(target.item.fields)]), []),
    }),
  ];
  const api = new ProjectionApi({ resources: { people }, limits, onError: (error) => errors.push(error) });
  const send = (method: string, url: string, body?: string | Uint8Array, operation?: string) =>
    api.answer({ method, url, body, operation, context: undefined });
  return { send, received, errors };
}
