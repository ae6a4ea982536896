import { RuleError, StoreError } from '@strolch/errors';
import { createOperation, eachEntry, parseProjection, ProjectionApi, readOperation, t } from '@strolch/projection';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { People, peopleApi } from './support.js';

function apiWith(operation, limits = {}) {
  const errors: any[] = [];
  const api = new ProjectionApi({ resources: { it: [operation] }, limits, onError: (error) => errors.push(error) });
  return { errors, send: (method = 'GET', body = '') => api.answer({ method, url: '/it', body, context: null }) };
}

describe('limits', () => {
  for (const [limits, within, beyond] of [
    [{ urlLength: 10 }, '/people/12', '/people/123'],
    [{ depth: 4 }, '/people/2/boss:record(name)', '/people/2/boss:record(boss)'],
    [{ fields: 3 }, '/people/1(name,age)', '/people/1(name,card)'],
    [{ keys: 2 }, '/people[1,2]', "/people[1,2](byName['a'])"],
    [{ answerLength: 20 }, '/people[1](name)', '/people[1,2](name)'],
    [{ entries: 5 }, '/people[1](friends)', '/people[1,2](friends)'],
  ] as const) {
    it(`holds to ${JSON.stringify(limits)}`, async () => {
      const { send } = peopleApi(limits);
      expect((await send('GET', within)).status).to.equal(200);
      const { status, body } = await send('GET', beyond);
      expect(status).to.equal(400);
      expect(body).to.include(`limit of ${Object.values(limits)[0]}`);
    });
  }

  it('refuses a batch that is too large before anything is written', async () => {
    const { send, received } = peopleApi({ keys: 1, bodyBytes: 40 });
    expect((await send('PUT', '/people', '[{"K":1,"V":{}},{"K":2,"V":{}}]')).body).to.include('limit of 1 entries');
    expect((await send('PUT', '/people/1/name', `"${'ä'.repeat(20)}"`)).status).to.equal(413);
    expect(received).to.deep.equal([]);
  });

  it('cuts the answer to a write instead of refusing it', async () => {
    const { status, body } = await peopleApi({ entries: 3 }).send('PUT', '/people/1>[](name,friends)', '{}');
    expect(status).to.equal(200);
    expect(JSON.parse(body)[0].V).to.nested.include({ name: 'Ann', 'friends.ERROR': 413 });
  });

  it('stops reading an endless result', async () => {
    const endless = function* () {
      for (let key = 0; ; key++) yield [key, true] as const;
    };
    const { send } = apiWith(readOperation({ output: t.map(t.integer, t.boolean), run: endless }));
    expect((await send()).body).to.include('limit of 10000 entries');
  });

  it('refuses defaults that would not end', () => {
    const Loop: any = t.record({
      get next() {
        return Loop;
      },
    });
    expect(() => parseProjection(Loop, '')).to.throw('limit of 32 levels');
  });

  it('reads each level of brackets once, whichever alternative it is', () => {
    let visits = 0;
    const Nest: any = t.record({
      get a() {
        visits++;
        return t.nonDefault(t.list(Nest));
      },
    });
    for (const [open, close] of [
      ['(a*', ')'],
      ['(a*(', '))'],
    ]) {
      visits = 0;
      expect(() => parseProjection(Nest, `${open.repeat(200)}!${close.repeat(200)}`, { depth: 500 })).to.throw(
        'Unexpected "!"',
      );
      expect(visits).to.be.within(200, 210);
    }
    expect(() => parseProjection(People, `[1]${'('.repeat(1_000_000)}`)).to.throw('At character 6:');
  });

  it('keeps the latest parsed URLs, read-only', async () => {
    const { send, received } = peopleApi({ cachedUrls: 2 });
    for (const key of [1, 2, 1, 3, 1, 2]) await send('GET', `/people/${key}`);
    expect(received.map((selection) => received.indexOf(selection))).to.deep.equal([0, 1, 0, 3, 0, 5]);
    const [selection] = received;
    for (const part of [selection, selection.keys, selection.params, selection.item.fields])
      expect(Object.isFrozen(part)).to.equal(true);
  });

  it('refuses settings that make no sense', () => {
    expect(() => peopleApi({ depth: 0 })).to.throw('depth must be a whole number from 1 to 500');
    expect(() => peopleApi({ key: 1 } as any)).to.throw('Did you mean "keys"?');
    const read = readOperation({ output: t.string, run: () => '' });
    expect(() => new ProjectionApi({ resources: { it: [read, read] } })).to.throw('two read operations');
  });
});

describe('a handler that fails', () => {
  it('is answered with 500 at the time limit, and told so', async () => {
    let aborted: AbortSignal | undefined;
    const hanging = readOperation({
      output: t.string,
      run: ({ signal }) => new Promise<string>(() => (aborted = signal)),
    });
    const { status, body } = await apiWith(hanging, { timeoutMillis: 5 }).send();
    expect([status, body, aborted?.aborted]).to.deep.equal([
      500,
      'The request took longer than the time limit of 5 ms.\n',
      true,
    ]);
  });

  it('has an unexpected error logged and not shown', async () => {
    const error = new Error('/secret/path');
    const { send, errors } = apiWith(readOperation({ output: t.string, run: () => Promise.reject(error) }));
    const { status, body } = await send();
    expect([status, errors]).to.deep.equal([500, [error]]);
    expect(body).not.to.include('secret');
  });

  it('has a value of the wrong type logged with its place', async () => {
    const output = t.list(t.record({ age: t.integer }));
    const { send, errors } = apiWith(readOperation({ output, run: () => [{ age: 1 }, { age: '2' as any }] }));
    expect((await send()).status).to.equal(500);
    expect(errors[0].message).to.include('at [1]/age: Expected an integer, but got "2".');
  });

  it('fails only its own entry of a batch', async () => {
    const faults = [new RuleError('Sold out'), new StoreError('/secret'), new Error('/secret')];
    const { send, errors } = apiWith(
      createOperation({
        input: t.list(t.required(t.integer)),
        output: t.list(t.integer),
        run: (call) => eachEntry(call, call.input, (n) => (faults[n] ? Promise.reject(faults[n]) : n)),
      }),
    );
    const { body } = await send('POST', '[0,1,2,3]');
    expect(JSON.parse(body).map((entry) => entry.ERROR ?? entry)).to.deep.equal([409, 503, 500, 3]);
    expect(body).to.include('Sold out').and.not.include('secret');
    expect(errors).to.deep.equal(faults.slice(1));
  });

  it('starts no entry for which there is no time', async () => {
    const call = { deadline: performance.now() + 5, limits: { timeoutMillis: 5 } as any, report: () => {} };
    const results = await eachEntry(call, ['a', 'b'], (entry) =>
      eventually(() => performance.now() > call.deadline).then(() => entry),
    );
    expect(results.map((result: any) => result.status ?? result)).to.deep.equal(['a', 503]);
  });
});
