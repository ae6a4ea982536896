import { fromFullJson, parseModelXml, Resource, toFullJson, toModelXml, toXml } from '@strolch/model';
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
  }
});
