import { createOperation, parseProjection, ProjectionApi, ProjectionError, t } from '@strolch/projection';
import { expect } from 'chai';
import fc from 'fast-check';
import { People, peopleApi } from './support.js';

const SEED = 20_261_224;

const REQUESTS = [
  ['GET', "/people[1,2](+name,bio;cut=3;at=[{x:1,label:'a\\u0041'}]@(from),boss:record(friends*(`odd name`)))", ''],
  ['GET', "/people/2/byName/'b'/boss:(id,+record(marks[{x:1}](*),home))", ''],
  ['GET', "/people;name='Bob%20B'[](card:(id,card(nick)))", ''],
  ['POST', '/people<*(name,card:id,age)>*', '[{"name":"A\\n","card":1,"age":null}]'],
  ['PUT', '/people;dry=true[1,2](marks)>[](name)', '[{"K":1,"V":{"marks":[{"K":{"x":1},"V":[0.5,"NaN",1e3]}]}}]'],
  ['DELETE', '/people<[1,2](age)', ''],
];

/** A part of a valid text, with up to some thousand copies of it or of something odd in its place. */
const edit = fc.record({
  at: fc.nat(),
  length: fc.nat(12),
  times: fc.constantFrom(0, 1, 2, 40, 3000),
  odd: fc.option(fc.constantFrom(...'([{\'"`\\%+*@ 9😀\0\ud800', '__proto__', '%F0%9F', '1e999', '/*', 'null'), {
    freq: 2,
  }),
});
const edits = fc.array(edit, { maxLength: 2 });

function mutated(text: string, changes: { at: number; length: number; times: number; odd: string | null }[]) {
  return changes.reduce((result, { at, length, times, odd }) => {
    const from = at % (result.length + 1);
    const part = odd ?? result.slice(from, from + length);
    return result.slice(0, from) + part.repeat(times) + result.slice(from + length);
  }, text);
}

/** The type, with a count of how often the reader looks at any part of it. */
function watched(type: object, onLook: () => void): any {
  return new Proxy(
    {},
    {
      get(_, key) {
        onLook();
        const value = type[key];
        return typeof value === 'object' && value !== null ? watched(value, onLook) : value;
      },
      ownKeys: () => Reflect.ownKeys(type),
      getOwnPropertyDescriptor: (_, key) =>
        Object.hasOwn(type, key) ? { enumerable: true, configurable: true } : undefined,
    },
  );
}

describe('a request with parts that are cut out, repeated or replaced', () => {
  it('gets its result or a short refusal, and never an unexpected error', async () => {
    const { send, errors } = peopleApi({ urlLength: 100_000 });
    for (const [method, url, body] of REQUESTS) expect((await send(method, url, body)).status, url).to.be.below(300);
    const seen = { answered: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...REQUESTS), edits, edits, async ([method, url, body], inUrl, inBody) => {
        const answer = await send(method, mutated(url, inUrl), mutated(body, inBody));
        expect(errors).to.deep.equal([]);
        expect(answer.status).to.be.oneOf([200, 201, 400, 404, 412, 503, 520]);
        if (answer.status < 300) JSON.parse(answer.body);
        else expect(answer.body.length).to.be.below(3000);
        seen[answer.status < 300 ? 'answered' : 'refused']++;
      }),
      { seed: SEED, numRuns: 2000 },
    );
    expect(Math.min(seen.answered, seen.refused)).to.be.above(200);
  });

  it('is read in a number of steps that is in line with its length', () => {
    const projections = REQUESTS.slice(0, 2).map(([, url]) => url.slice('/people'.length));
    fc.assert(
      fc.property(fc.constantFrom(...projections), edits, (valid, changes) => {
        const text = mutated(valid, changes);
        let looks = 0;
        try {
          parseProjection(
            watched(People, () => looks++),
            text,
          );
        } catch (error) {
          expect(error).to.be.instanceOf(ProjectionError);
        }
        expect(looks).to.be.within(1, 30 * text.length + 500);
      }),
      { seed: SEED, numRuns: 500 },
    );
  });
});

describe('a body that holds the same kind of map again and again', () => {
  it('has the keys of the URL worked out once', async () => {
    let looks = 0;
    const key = watched(t.integer, () => looks++);
    const input = t.list(t.list(t.map(key, t.boolean)));
    const create = createOperation({ input, output: t.integer, run: ({ input }) => input[0]!.length });
    const api = new ProjectionApi({ resources: { it: [create] } });
    const url = `/it<**[${Array.from({ length: 100 }, (_, n) => n)}]`;
    const body = JSON.stringify([Array(1000).fill([])]);
    expect((await api.answer({ method: 'POST', url, body, context: null })).body).to.equal('1000');
    expect(looks).to.be.below(5000);
  });
});
