import { RealmHandler } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import { Activity, fromTemplate, Order, Resource } from '@strolch/model';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { ProjectionApi, type ProjectionLimits } from '@strolch/projection';
import { resourcesFromTemplates, type Exposure } from '@strolch/projection/strolch';
import { ServiceHandler } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';

const VALUES = {
  Boolean: true,
  Integer: -7,
  Long: 12,
  Float: 'NaN',
  String: "it's",
  Text: 'two\nlines',
  Duration: 'P1D',
  StringList: ['a,b', 'c'],
  IntegerList: [1, 2],
  LongList: [3],
  FloatList: [0.5],
};

function templates() {
  const reference = (id: string, uom: string, type = 'String') =>
    ({ id, type, uom, interpretation: 'Resource-Ref' }) as any;
  const part = new Resource({ id: 'Part', name: 'Part', type: 'Template' }).setInteger('stock', 0);
  part.addParameter({ id: 'cost', type: 'Float', hidden: true, value: 9.5 });
  part.addParameterBag({
    id: 'relations',
    parameters: [reference('maker', 'Maker'), reference('uses', 'Part', 'StringList'), reference('vault', 'Vault')],
  });
  const maker = new Resource({ id: 'Maker', name: 'Maker', type: 'Template' })
    .setString('name', '')
    .setString('city', '');
  maker.addParameterBag({ id: 'depot' }).setString('city', '');
  const sale = new Order({ id: 'Sale', name: 'Sale', type: 'Template', date: new Date(0) });
  sale.addParameterBag({ id: 'parts' });
  const sample = new Resource({ id: 'Sample', name: 'Sample', type: 'Template' });
  for (const type of [...Object.keys(VALUES), 'Date']) sample.addParameter({ id: type, type } as any);
  return {
    part,
    maker,
    sale,
    sample,
    job: new Activity({ id: 'Job', name: 'Job', type: 'Template', timeOrdering: 'Series' }),
  };
}

const ALL = ['read', 'list', 'create', 'update', 'delete'] as const;
const EXPOSURES: Record<string, Exposure> = {
  parts: {
    type: 'Part',
    operations: ALL,
    check({ kind, element, previous }) {
      if (kind === 'update' && element.getInteger('stock') < 0)
        throw new RuleError(`Only ${previous!.getInteger('stock')} are left.`);
    },
  },
  makers: { type: 'Maker', operations: [] },
  sales: {
    objectType: 'Order',
    type: 'Sale',
    operations: ALL,
    keyedBags: { parts: { type: 'Part', tag: 'count', valueType: 'Integer' } },
  },
  samples: { type: 'Sample', operations: ALL },
  jobs: { objectType: 'Activity', type: 'Job', operations: ALL },
};

const everything = Object.fromEntries(
  ['Get', 'Add', 'Update', 'Remove'].flatMap((verb) =>
    ['Resource', 'Order', 'Activity'].map((kind) => [verb + kind, true as const]),
  ),
);

for (const mode of ['CACHED', 'TRANSACTIONAL']) {
  describe(`projections of a ${mode} realm`, () => {
    let runtime: RuntimeMock;
    let admin: Awaited<ReturnType<typeof as>>;

    async function as(username: string, limits?: Partial<ProjectionLimits>) {
      const certificate = await runtime.login(username);
      const api = new ProjectionApi({ resources: await resourcesFromTemplates(runtime.agent, EXPOSURES), limits });
      const send = (method: string, url: string, body?: unknown) =>
        api.answer({
          method,
          url,
          body: typeof body === 'string' ? body : JSON.stringify(body),
          context: { certificate },
        });
      const json = async (method: string, url: string, body?: unknown) => {
        const answer = await send(method, url, body);
        return answer.contentType.startsWith('text') ? answer.body : JSON.parse(answer.body);
      };
      return Object.assign(json, { send, certificate });
    }

    /** Lets a test watch each trip to the store that reads make. */
    function watchReads(watch: (ids: string[]) => unknown) {
      const realm = runtime.getRealm();
      const read = realm.read.bind(realm);
      realm.read = (certificate, work) =>
        read(certificate, (tx) => {
          const getAll = tx.getAll.bind(tx);
          tx.getAll = async (keys) => (await watch(keys.map(({ id }) => id)), getAll(keys));
          return work(tx);
        });
    }

    beforeEach(async () => {
      runtime = await RuntimeMock.start({
        applicationName: 'Parts',
        privileges: {
          users: ['admin', 'clerk', 'guest'].map((name) => ({ username: name, password: name, roles: [name] })),
          roles: {
            admin: { Service: true, Search: true, ...everything },
            clerk: {
              Service: ['strolch.ProjectionUpdate', 'strolch.ProjectionCreate'],
              GetResource: ['Part'],
              UpdateResource: ['Part'],
            },
            guest: { Search: true },
          },
        },
        components: [
          { impl: RealmHandler, properties: { dataStoreMode: mode } },
          SqlitePersistenceHandler,
          ServiceHandler,
        ],
      });
      const made = templates();
      const part = (id: string, maker: string, ...uses: string[]) =>
        fromTemplate(made.part, id)
          .setRelationId('maker', maker)
          .setRelationIds('uses', uses)
          .setRelationId('vault', 'v');
      const sale = fromTemplate(made.sale, 's').setInteger('parts', 'bike', 2).setInteger('parts', 'wheel', 3);
      const elements = [
        ...Object.values(made),
        part('bike', 'acme', 'wheel', 'bell').setInteger('stock', 5),
        part('wheel', 'acme', 'bike'),
        part('bell', '', 'gone'),
        fromTemplate(made.maker, 'acme').setString('city', 'Bern').setString('depot', 'city', 'Thun'),
        new Resource({ id: 'v', name: 'Secret', type: 'Vault' }),
        sale,
      ];
      await runtime.runAsAgent((agent) =>
        runtime.transaction(agent, (tx) => elements.forEach((element) => tx.add(element))),
      );
      admin = await as('admin');
    });
    afterEach(() => runtime.destroy());

    it('gives parameters as fields, and relations as ids unless more is asked for', async () => {
      expect(await admin('GET', "/parts['bike','none']")).to.deep.equal([
        { K: 'bike', V: { id: 'bike', name: 'Part', stock: 5, maker: 'acme', uses: ['wheel', 'bell'], vault: 'v' } },
        { K: 'none', V: { ERROR: 404, message: 'Part "none" does not exist.' } },
      ]);
      expect(await admin('GET', "/parts/'bike'/maker:record")).to.deep.equal({
        id: 'acme',
        name: 'Maker',
        'parameters.name': '',
        city: 'Bern',
        'depot.city': 'Thun',
      });
      expect(await admin('GET', "/parts/'bell'(maker:record,uses*:(id,record))")).to.deep.equal({
        maker: null,
        uses: [{ id: 'gone', record: { ERROR: 404, message: 'Part "gone" does not exist.' } }],
      });
      expect(await admin('GET', "/sales/'s'(state,parts*:(count,record(stock)))")).to.deep.equal({
        state: 'Created',
        parts: [
          { count: 2, record: { stock: 5 } },
          { count: 3, record: { stock: 0 } },
        ],
      });
    });

    it('lists a page in id order, with the total', async () => {
      expect(await admin('GET', '/parts;offset=1;limit=1[](stock)@(total)')).to.deep.equal({
        META: { total: 3 },
        DATA: [{ K: 'bike', V: { stock: 5 } }],
      });
      expect(await admin('GET', '/parts;limit=0')).to.include('from 1 to 1000');
    });

    it('fetches each level in one trip, each element once, and nothing that is not asked for', async () => {
      const trips: string[][] = [];
      watchReads((ids) => trips.push(ids));
      await admin('GET', "/parts['bike'](maker:record,uses*:record(maker:record,uses*:record(name)))");
      await admin('GET', "/parts['wheel','bell'](maker,uses)");
      expect(trips).to.deep.equal([['bike'], ['acme', 'wheel', 'bell'], ['gone'], ['wheel', 'bell']]);
    });

    it('reads one snapshot', async () => {
      let resume!: () => void;
      const paused = new Promise<void>((reached) =>
        watchReads(([id]) => id === 'acme' && new Promise<void>((go) => ((resume = go), reached()))),
      );
      const reading = admin('GET', "/parts/'bike'/maker:record/city");
      await paused;
      await runtime.transaction(admin.certificate, async (tx) =>
        tx.update((await tx.getResourceBy('Maker', 'acme', true)).setString('city', 'Chur')),
      );
      resume();
      expect(await reading).to.equal('Bern');
    });

    it('keeps hidden parameters and types that are not exposed out of reach', async () => {
      expect(await admin('GET', "/parts/'bike'/cost"))
        .to.include('"cost" is not supported')
        .and.include('stock, maker, uses, vault.');
      expect(await admin('GET', "/parts/'bike'/vault:record")).to.include('Supported: id.');
      expect(await admin('GET', "/makers['acme']")).to.include('no resource "makers"');
      for (const values of [{ cost: 1 }, { vault: 'v' }])
        expect(await admin('PUT', "/parts/'bike'", values)).to.include('is not supported');
    });

    it('copes with elements that differ from their template', async () => {
      await runtime.transaction(admin.certificate, async (tx) => {
        const bike = await tx.getResourceBy('Part', 'bike', true);
        bike.getParameter('stock', true).describe({ hidden: true });
        bike.getParameter('relations', 'maker', true).describe({ uom: 'Vault' }).value = 'v';
        tx.update(bike);
        tx.add(new Resource({ id: 'old', name: 'Old', type: 'Part' }).setString('stock', 'many'));
      });
      expect(await admin('GET', "/parts/'bike'(stock,maker:record)")).to.nested.include({
        stock: null,
        'maker.ERROR': 409,
      });
      expect(await admin('GET', "/parts/'old'(stock,uses)")).to.nested.include({ 'stock.ERROR': 409, uses: null });
      expect((await admin('PUT', "/parts/'bike'/stock", 1))[0].V.ERROR).to.equal(403);
      expect(
        (await admin('PUT', "/parts/'old'>[](stock,maker:record(city))", { stock: 1, maker: 'acme' }))[0].V,
      ).to.deep.equal({
        stock: 1,
        maker: { city: 'Bern' },
      });
    });

    it('checks the privileges at every step', async () => {
      const [clerk, guest] = [await as('clerk'), await as('guest')];
      expect(await clerk('GET', "/parts/'wheel'/uses*:record(stock,maker:(id,record))")).to.deep.equal([
        {
          stock: 5,
          maker: { id: 'acme', record: { ERROR: 403, message: 'The user clerk may not read Maker "acme".' } },
        },
      ]);
      expect((await guest('GET', "/parts['bike','none']")).map(({ V }) => V.ERROR)).to.deep.equal([403, 403]);
      expect(await guest('GET', '/parts;limit=9@(total)')).to.deep.equal({ META: { total: 0 }, DATA: [] });
      expect((await clerk.send('GET', '/parts;limit=9')).status).to.equal(403);

      expect((await clerk('PUT', "/parts/'bike'>[](stock)", { stock: 4, maker: 'acme' }))[0].V).to.deep.equal({
        stock: 4,
      });
      expect((await clerk('PUT', "/parts/'bell'/maker", '"acme"'))[0].V.message).to.include('GetResource for "Maker"');
      expect((await clerk('PUT', "/sales/'s'", {}))[0].V.message).to.include('UpdateOrder');
      expect((await clerk('POST', '/parts', [{}]))[0].message).to.include('AddResource');
      expect((await clerk('DELETE', "/parts/'bike'"))[0].V.message).to.include('strolch.ProjectionDelete');
    });

    it('writes each entry whole or not at all', async () => {
      const answer = await admin('PUT', '/parts>[](name,version,maker,uses*:record(name))', [
        { K: 'bell', V: { name: 'Lost', uses: ['bike', 'none'] } },
        { K: 'bike', V: { name: 'Lost', stock: -1 } },
        { K: 'wheel', V: { name: 'Wheel', stock: null, maker: null, uses: ['bell', 'wheel'], version: 0 } },
        { K: 'none', V: {} },
      ]);
      expect(answer.map(({ V }) => V)).to.deep.equal([
        { ERROR: 400, message: 'uses: Part "none" does not exist.' },
        { ERROR: 409, message: 'Only 5 are left.' },
        { name: 'Wheel', version: 1, maker: null, uses: [{ name: 'Part' }, { name: 'Wheel' }] },
        { ERROR: 404, message: 'Part "none" does not exist.' },
      ]);
      expect((await admin('GET', "/parts['bell','bike'](name)")).map(({ V }) => V.name)).to.deep.equal([
        'Part',
        'Part',
      ]);
      for (const [values, status] of [
        [{ version: 0 }, 409],
        [{ id: 'other' }, 400],
        [{ name: '' }, 400],
      ])
        expect((await admin('PUT', "/parts/'wheel'", values))[0].V.ERROR).to.equal(status);
    });

    it('creates from the template, and deletes', async () => {
      const [first, twin, second] = await admin('POST', '/parts', [{ id: 'nut' }, { id: 'bike' }, { uses: ['nut'] }]);
      expect([first, twin.ERROR]).to.deep.equal(['nut', 409]);
      const made = await runtime.read(admin.certificate, (tx) => tx.getResourceBy('Part', second, true));
      expect([made.getDouble('cost'), made.getRelationIds('uses')]).to.deep.equal([9.5, ['nut']]);
      expect((await admin('DELETE', "/parts['nut','none']")).map(({ K, V }) => [K, V.ERROR])).to.deep.equal([
        ['none', 404],
      ]);
      expect((await admin.send('GET', "/parts/'nut'")).status).to.equal(404);

      const [sale, bad] = await admin('POST', '/sales', [{ state: 'Planned' }, { state: 'Sold' }]);
      const { state, date } = await admin('GET', `/sales/'${sale}'`);
      expect([state, Date.parse(date) > 0, bad.ERROR]).to.deep.equal(['Planned', true, 400]);
      await admin('POST', '/jobs', [{ id: 'j' }]);
      expect(await admin('GET', "/jobs/'j'")).to.deep.equal({ id: 'j', name: 'Job', state: 'Created' });
    });

    it('keeps a value of every type', async () => {
      await admin('POST', '/samples', [{ id: 's', ...VALUES, Date: '2020-02-29T12:00:00Z' }]);
      const { Date: date, ...rest } = await admin('GET', "/samples/'s'");
      expect([rest, Date.parse(date)]).to.deep.equal([
        { id: 's', name: 'Sample', ...VALUES },
        Date.UTC(2020, 1, 29, 12),
      ]);
      expect((await admin.send('PUT', "/samples/'s'/Long>[](Long)", '9223372036854775807')).body).to.include(
        '{"Long":9223372036854775807}',
      );
      expect((await admin('PUT', "/samples/'s'", { Date: '2021-02-30' }))[0].V.message).to.match(/^Date: /);
      await admin('PUT', "/samples/'s'", { Date: '' });
      expect(Date.parse(await admin('GET', "/samples/'s'/Date"))).to.equal(0);
    });

    it('stops relations that fan out', async () => {
      await admin('PUT', "/parts/'bike'/uses", Array(30).fill('bike'));
      const deep = `${'(uses*:record'.repeat(9)}(id${')'.repeat(10)}`;
      expect(await admin('GET', `/parts/'bike'${deep}`)).to.include('limit of 10000 entries');

      const limited = await as('admin', { entries: 10 });
      expect(await limited('GET', "/parts/'bike'(uses*:record)")).to.include('limit of 10 entries');
      expect((await limited('PUT', "/parts/'bike'>[](stock,uses)", { stock: 1 }))[0].V).to.nested.include({
        stock: 1,
        'uses.ERROR': 413,
      });
    });

    it('names what is wrong with an exposure', async () => {
      for (const [exposures, problem] of [
        [{ a: { type: 'Vault' } }, 'no Resource template "Vault"'],
        [{ a: { type: 'Part' }, b: { type: 'Part' } }, 'exposed twice'],
        [{ a: { type: 'Part', operations: ['search'] } }, '"search" is not one of read, list'],
        [{ a: { type: 'Part', keyedBags: { lines: {} } } }, 'no bag "lines"'],
      ] as any)
        expect((await failure(resourcesFromTemplates(runtime.agent, exposures))).message).to.include(problem);
    });
  });
}
