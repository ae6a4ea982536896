import { parseProjection, printProjection, ProjectionError } from '@strolch/projection';
import { expect } from 'chai';
import fc from 'fast-check';
import { People, peopleApi } from './support.js';

const SEED = 20_190_401;
const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom("'", '"', '\\', '`', '\n', '\ud800', ')'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
});
const join = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const maybe = (part: string | fc.Arbitrary<string>) => fc.oneof(fc.constant(''), join(part));
const many = (item: fc.Arbitrary<string>) => fc.array(item, { maxLength: 3 }).map((items) => items.join(','));
const some = (options: fc.Arbitrary<string>[], separator = ',') =>
  fc
    .shuffledSubarray(options, { maxLength: Math.min(3, options.length) })
    .chain((chosen) => fc.tuple(...chosen).map((texts) => texts.join(separator)));

// The texts are built here from the grammar, and not by the printer.
const string = anyText.map((text) => `'${text.replace(/['\\]/g, '\\$&')}'`);
const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String);
const integer = fc.integer().map(String);
const double = fc
  .double()
  .map((value) => (Number.isFinite(value) ? (Object.is(value, -0) ? '-0' : String(value)) : `'${value}'`));
const point = join('{', maybe(join('label:', fc.oneof(string, fc.constant('null')), ' ')), 'x:', integer, '}');
const plus = maybe('+');
const meta = maybe(join('@', plus, '(', some([join(plus, 'from'), join(plus, 'note')]), ')'));
const card = maybe(join('(', some([join(plus, 'name'), join(plus, 'nick')]), ')'));
const params = some([join(';cut=', integer), join(';at=[', many(point), ']'), join(';scale=', double)], '');
const tags = (name: string, rest: fc.Arbitrary<string>) =>
  fc.oneof(
    maybe(join(':', plus, 'id')),
    join(':', plus, name, rest),
    join(':(', some([join(plus, 'id'), join(plus, name, rest)]), ')'),
  );
const item = (branch: fc.Arbitrary<string>) => join(plus, fc.oneof(branch, join('(', branch, ')')));

const person: fc.Memo<string> = fc.memo((depth) =>
  depth <= 1 ? fc.constant('') : maybe(join('(', some(fields(depth - 1)), ')')),
);
const fields = (depth: number) => [
  join(plus, 'name'),
  join(plus, '`odd name`'),
  join(plus, 'bio', params, meta),
  join('card', tags('card', card)),
  fc.oneof(join(plus, 'home', card), join('home', tags('card', card))),
  join('boss', tags('record', person(depth))),
  join(plus, 'friends', maybe(join('*', item(person(depth)))), meta),
  join(plus, 'byName[', fc.oneof(fc.constant('*'), many(string)), ']', item(person(depth))),
  join(plus, 'marks[', many(point), ']', item(maybe('*'))),
];
const trunk: fc.Memo<string> = fc.memo((depth) =>
  depth <= 1
    ? person(3)
    : fc.oneof(
        person(4),
        join('/', fc.oneof(...fields(2))),
        join('/bio', meta, params),
        join('/boss:', plus, 'record', trunk(depth - 1)),
        join('/byName/', string, plus, trunk(depth - 1)),
      ),
);
const projection = fc.oneof(join('[', many(long), ']', item(person(4))), join('/', long, plus, trunk(3)));

/** Types refer to themselves, so they are left out of a comparison. */
const withoutTypes = (value: any): unknown =>
  typeof value !== 'object' || value === null
    ? value
    : Object.fromEntries(
        Object.entries(value)
          .filter(([key]) => key !== 'type')
          .map(([key, part]) => [key, withoutTypes(part)]),
      );

describe('any projection', () => {
  it('comes back from printing and parsing', () => {
    fc.assert(
      fc.property(projection, (text) => {
        const parsed = parseProjection(People, text) as any;
        expect(withoutTypes(parseProjection(People, printProjection(parsed)))).to.deep.equal(withoutTypes(parsed));
      }),
      { seed: SEED, numRuns: 500 },
    );
  });
});

describe('any string', () => {
  const piece = fc.constantFrom(
    ..."[](){}<>/:;,=*+@'`\\%? 1-.",
    'name',
    'boss',
    'record',
    'bio',
    'cut',
    'null',
    '%C3',
    '%28',
  );
  const damaged = fc
    .tuple(projection, fc.nat(), fc.nat(2), maybe(piece))
    .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
  const noise = fc.oneof(damaged, fc.string({ unit: piece, maxLength: 30 }), anyText);

  it('is parsed, or refused at a position inside it', () => {
    const seen = { parsed: 0, refused: 0 };
    fc.assert(
      fc.property(noise, (text) => {
        try {
          parseProjection(People, text);
          seen.parsed++;
        } catch (error: any) {
          expect(error).to.be.instanceOf(ProjectionError);
          expect(error.offset).to.be.within(0, text.length);
          seen.refused++;
        }
      }),
      { seed: SEED, numRuns: 1500 },
    );
    expect(Math.min(seen.parsed, seen.refused)).to.be.above(100);
  });

  it('reaches the handler as a URL or a body, or gets 400', async () => {
    const json = fc.constantFrom(...'[]{}:,"\\ 1-e', '"K"', '"V"', '"name"', 'null', '[{"K":1,"V":');
    const body = fc.oneof(fc.constant('[]'), fc.string({ unit: json }), fc.json(), fc.uint8Array());
    const { send, received } = peopleApi();
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('GET', 'PUT', 'POST', 'DELETE'),
        maybe(noise),
        body,
        async (method, text, sent) => {
          const calls = received.length;
          const { status } = await send(method, `/people${text}`, sent);
          if (received.length === calls) expect(status).to.equal(400);
          else expect(status).to.be.oneOf([200, 201, 404, 412, 503, 520]);
        },
      ),
      { seed: SEED, numRuns: 1500 },
    );
    expect(received.length).to.be.above(50);
  });
});
