import {
  defineTemplate,
  field,
  fromFullJson,
  parseModelXml,
  Resource,
  toFullJson,
  toModelXml,
  toXml,
} from '@strolch/model';
import { createServer, exposeTemplate } from '@strolch/rest';
import { expect } from 'chai';
import fc from 'fast-check';
import { API, startServer } from '../packages/rest/test/support.js';
import { anyElement, contentOf } from '../test-support/arbitraries.js';
import { clientOf, logIn, type Client } from '../test-support/http.js';
import { connect } from '../test-support/observer.js';
import { STORES } from './stores.js';

const REALM = `${API}/inspector/defaultRealm`;
const XML = { 'content-type': 'application/xml' };
const KINDS = { Resource: 'resources', Order: 'orders', Activity: 'activities' };
const RUNS = Number(process.env.READ_BACK_RUNS ?? 18);

const OWN_KEYS = ['version', 'name', 'id', 'locator', 'state', 'date', 'policies', 'elements', 'line1:name'];
const ODD = [
  '.',
  '..',
  '%2e',
  'xml',
  '*',
  'b64_Lg',
  ' ',
  '/',
  'a/',
  '%',
  '\\',
  '?#',
  ';',
  'CON',
  '\uFEFF',
  '\0',
  '\ud800',
  '😀'.repeat(250),
  '€'.repeat(500),
  'x'.repeat(501),
];
const odd = fc.oneof(fc.constantFrom(...ODD), fc.string({ unit: 'binary', minLength: 1, maxLength: 5 }));

/** An element as full JSON, with parameters that clash in the flat form, and at times with an odd id or policy. */
const fullJson = fc
  .record({
    element: anyElement,
    clashes: fc.subarray(OWN_KEYS),
    id: fc.option(odd, { freq: 2 }),
    policy: fc.option(
      fc.tuple(fc.constantFrom('P', ' P', ' '), fc.constantFrom('key: ', 'key:a ', 'java:\n', 'key: a')),
      { freq: 2 },
    ),
  })
  .map(({ element, clashes, id, policy }) => {
    for (const bagId of ['line1', 'line2']) {
      const bag = element.addParameterBag({ id: bagId });
      for (const key of clashes) bag.setString(key, bagId);
    }
    return {
      ...toFullJson(element),
      ...(id && { id }),
      ...(policy && { policies: { [policy[0]]: policy[1] } }),
    } as any;
  });
const flatJson = fc.record(
  { id: odd, name: odd, text: odd, next: fc.oneof(fc.constant(''), odd) },
  { requiredKeys: [] },
);

const FIELDS = {
  text: field.string(),
  price: field.decimal({ scale: 3 }),
  day: field.day(),
  moment: field.date(),
  big: field.long(),
  ratio: field.float(),
  words: field.stringList(),
};
const Entry = defineTemplate('Order', 'Entry', {
  ...FIELDS,
  number: field.sequence('E-#'),
  code: field.string({ unique: { ignoreCase: true } }),
  lines: field.rows(FIELDS),
});
const someOf = (...values: unknown[]) => fc.constantFrom(null, ...values);
const fieldValues = {
  text: someOf('', ' ', 'a;b', '\0', '\uFEFF', 'two\r\nlines'),
  price: someOf(0, '-0.001', '1e3', '9'.repeat(30), '0.0001'),
  day: someOf('0001-01-01', '1970-01-01', '9999-12-31'),
  moment: someOf('1970-01-01T00:00:00Z', '+012345-01-01T00:00:00.001Z'),
  big: someOf(0, '-9223372036854775808'),
  ratio: someOf(0, 5e-324),
  words: fc.constantFrom([], ['a,b', ' c;'], ['x']),
};
const line = fc.record(fieldValues, { requiredKeys: [] });
const entryJson = fc.record(
  { ...fieldValues, code: someOf('', 'a', 'A', 'ß', 'SS'), lines: fc.array(line, { maxLength: 2 }) },
  { requiredKeys: [] },
);

const segment = (label: string) => `b64_${Buffer.from(label).toString('base64url')}`;
const pathOf = ({ objectType, type, id }) => `${REALM}/${KINDS[objectType]}/${segment(type)}/${segment(id)}`;
const keyOf = ({ objectType, type, id }) => JSON.stringify([objectType, type, id]);
const byKey = (elements) => new Map(elements.map((element) => [keyOf(element), contentOf(element)]));

/** Each route that writes whole elements. One that the model refuses is sent as JSON, which alone can hold it. */
function write(admin: Client, json, route: number) {
  const path = `${REALM}/${KINDS[json.objectType]}`;
  let element;
  try {
    element = fromFullJson(json);
  } catch {
    route = 0;
  }
  if (route === 0) return admin('POST', `${path}?flat=true`, json);
  if (route === 1) return admin('POST', path, toXml(element), XML);
  return admin(
    'POST',
    `${REALM}/import?addResources=true&addOrders=true&addActivities=true&failOnUpdate=true`,
    toModelXml([element]),
    XML,
  );
}

describe('whatever a write route accepts', () => {
  for (const [seed, [store, handler]] of Object.entries(STORES).entries()) {
    it(`is listed, fetched, pushed, exported and read after a restart on ${store}, and the rest is not stored`, async () => {
      const routes = (app) => exposeTemplate(app, '/notes', 'Note', { input: { optional: true } });
      await using server = await startServer({
        realm: { dataStoreMode: 'TRANSACTIONAL', enableObserverUpdates: true },
        components: [await handler()],
        routes,
      });
      const template = new Resource({ id: 'Note', name: 'Note', type: 'Template' }).setString('text', '');
      template.setRelation('next', { objectType: 'Resource', type: 'Note', id: '' });
      await server.add(template);
      let admin = clientOf(server.url, server.admin.token);
      const socket = await connect(server.url, server.admin.token);
      for (const kind of Object.keys(KINDS)) await socket.register(kind, '*', { flat: true, withLocator: true });

      const [accepted, notes, statuses] = [[] as any[], [] as any[], new Set<number>()];
      for (const [index, json] of fc.sample(fullJson, { seed, numRuns: RUNS }).entries()) {
        const { status } = await write(admin, json, index % 3);
        statuses.add(status);
        if (status === 200) accepted.push(json);
      }
      for (const json of [...ODD.map((id) => ({ id })), ...fc.sample(flatJson, { seed, numRuns: RUNS })]) {
        const { status, body } = await admin('POST', '/notes', json);
        statuses.add(status);
        if (status === 200) notes.push({ ...body.data, ...json });
      }
      expect([...statuses].filter((status) => status !== 409)).to.have.members([200, 400]);
      for (const method of ['GET', 'DELETE']) expect((await admin(method, '/notes/%00')).status).to.equal(404);
      const keys = [...accepted, ...notes].map(keyOf);

      await server.runtime.settle();
      await socket.ask({ msgType: 'ObserverUnregister', objectType: 'Order', type: 'none' });
      expect(socket.frames.flatMap(({ data }) => data).map(keyOf)).to.have.members(keys);

      const readAll = async () => {
        const exported = byKey(parseModelXml((await admin('GET', `${REALM}/xml`)).body));
        expect([...exported.keys()]).to.have.members([...keys, keyOf(template)]);
        const pages = await Promise.all(Object.values(KINDS).map((kind) => admin('GET', `${REALM}/${kind}/*?limit=0`)));
        expect(byKey(pages.flatMap(({ body }) => body.data).map((json) => fromFullJson(json)))).to.deep.equal(exported);
        expect((await admin('GET', '/notes?limit=0')).body.data).to.have.deep.members(notes);
        for (const json of accepted) {
          const stored = fromFullJson((await admin('GET', pathOf(json))).body);
          expect(contentOf(stored.getClone())).to.deep.equal(contentOf(fromFullJson(json).getClone()));
        }
        return exported;
      };
      const before = await readAll();
      for (const note of notes)
        expect((await admin('GET', `/notes/${encodeURIComponent(note.id)}`)).body.data).to.deep.equal(note);

      await server.app.close();
      await server.runtime.restart();
      const app = await createServer(server.runtime.agent);
      try {
        routes(app);
        const url = await app.listen({ port: 0, host: '127.0.0.1' });
        admin = await logIn(url, 'admin');
        expect(await readAll()).to.deep.equal(before);
        // What was read as flat JSON can be sent back.
        for (const json of accepted) {
          const path = `${pathOf(json)}?flat=true`;
          const text = await (await fetch(url + path, { headers: { authorization: (admin as any).token } })).text();
          const { status, body } = await admin('PUT', path, text);
          expect(status, body.msg).to.equal(200);
        }
      } finally {
        await app.close();
      }
    });

    it(`comes back the same for a defined template, by each way out and in and after a restart on ${store}`, async () => {
      await using server = await startServer({
        templates: [Entry],
        realm: { dataStoreMode: 'TRANSACTIONAL' },
        components: [await handler()],
        routes: (app) => exposeTemplate(app, '/entries', Entry),
      });
      const admin = clientOf(server.url, server.admin.token);
      const valuesOf = (json) => ({ ...json, version: undefined });
      const entries: any[] = [];
      for (const json of fc.sample(entryJson, { seed, numRuns: RUNS })) {
        const { status, body } = await admin('POST', '/entries', json);
        expect(status, body.msg).to.be.oneOf([200, 400, 409]);
        if (status === 200) entries.push(valuesOf(body.data));
      }
      expect(entries).to.have.length.above(3);
      expect(entries.map(({ number }) => number)).to.deep.equal(entries.map((_, at) => `E-${at + 1}`));

      const stored = async () => (await admin('GET', '/entries?limit=0')).body.data.map(valuesOf);
      for (const entry of entries) {
        expect((await admin('PUT', `/entries/${entry.id}`, entry)).status).to.equal(200);
        for (const [path, headers] of [[pathOf(entry)], [`${pathOf(entry)}?format=xml`, XML]] as const) {
          const { status, body } = await admin('PUT', path, (await admin('GET', path)).body, headers);
          expect(status, body.msg).to.equal(200);
        }
      }
      expect(await stored()).to.have.deep.members(entries);
      const { body: exported } = await admin('GET', `${REALM}/xml`);
      await admin('DELETE', `${REALM}/orders/Entry?ids=${entries.map(({ id }) => id).join()}`);
      expect(await stored()).to.deep.equal([]);
      const imported = await admin('POST', `${REALM}/import?addOrders=true&updateOrders=true`, exported, XML);
      expect(imported.status, imported.body.msg).to.equal(200);
      expect(await stored()).to.have.deep.members(entries);

      await server.app.close();
      await server.runtime.restart();
      await using app = await createServer(server.runtime.agent);
      exposeTemplate(app, '/entries', Entry);
      const client = await logIn(await app.listen({ port: 0, host: '127.0.0.1' }), 'admin');
      expect((await client('GET', '/entries?limit=0')).body.data.map(valuesOf)).to.have.deep.members(entries);
    });
  }
});
