import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import { Action, Activity, Order, toModelXml } from '@strolch/model';
import {
  addElementsService,
  addOrUpdateElementsService,
  addParameterService,
  clearModelService,
  defineService,
  exportModelService,
  importModelService,
  removeElementsService,
} from '@strolch/service';
import {
  removeParameterService,
  ServiceHandler,
  ServiceWarning,
  setParameterService,
  Type,
  updateElementsService,
} from '@strolch/service';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { book, bookKey, definitionWith, PRIVILEGES } from '../../../test-support/runtime.js';

// RuntimeMock builds on this package, so these tests start their agents themselves.
let agent: StrolchAgent;
afterEach(() => agent?.destroy());

async function start({ guestMay = [] as string[], properties = {}, files = {} } = {}) {
  agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }), hashIterationsForTests: 10 });
  const privileges = { ...PRIVILEGES, roles: { ...PRIVILEGES.roles, Guest: { Service: guestMay } } };
  await agent.setup('dev', {
    ...definitionWith({}, { impl: ServiceHandler, properties }),
    privileges,
    root: folderWith(files),
  });
  await agent.start();
  const [admin, guest] = await Promise.all(['admin', 'guest'].map((name) => agent.privileges.authenticate(name, name)));
  const as =
    (certificate) =>
    (service, argument?): Promise<any> =>
      agent.getComponent(ServiceHandler).doService(certificate, service, argument);
  return {
    guest,
    run: as(admin),
    runAsGuest: as(guest),
    find: (locator: string): Promise<any> => agent.getRealm().read(admin, (tx) => tx.findElement(locator)),
    count: () =>
      agent.getRealm().read(admin, async (tx) => (await tx.getCount('Resource')) + (await tx.getCount('Order'))),
  };
}

const order = (id: string) => new Order({ id, name: id, type: 'Sale' });
const echo = defineService({
  name: 'test.Echo',
  argument: Type.Object(
    {
      copies: Type.Integer({ minimum: 1 }),
      to: Type.Optional(Type.Object({ email: Type.String({ format: 'email' }) })),
      note: Type.String({ default: '-' }),
    },
    { additionalProperties: false },
  ),
  run: (argument) => argument,
});

describe('a service', () => {
  it('gives its value, with the defaults of its schema filled in', async () => {
    const result = await (await start()).run(echo, { copies: 1 });
    expect([result.ok, result.orThrow(), result.toJSON()]).to.deep.equal([
      true,
      { copies: 1, note: '-' },
      { state: 'SUCCESS', msg: '-' },
    ]);
  });

  for (const [argument, message] of [
    [undefined, 'argument: It must be object, but got undefined.'],
    [{}, 'copies: A value is required.'],
    [{ copies: '1' }, 'copies: It must be integer, but got "1".'],
    [{ copies: Infinity }, 'copies: It must be integer, but got Infinity.'],
    [{ copies: 0 }, 'copies: It must be >= 1, but got 0.'],
    [{ copies: 1, to: { email: 'x' } }, 'to.email: It must match format "email", but got "x".'],
    [{ copies: 1, extra: 1 }, 'extra: There is no such field.'],
  ] as const) {
    it(`says "${message}"`, async () => {
      const result = await (await start()).run(echo, argument);
      expect([result.state, result.error.message, result.error.field]).to.deep.equal([
        'FAILED',
        message,
        message.split(':')[0],
      ]);
    });
  }

  it('checks the session and the privilege before the argument', async () => {
    const { runAsGuest, guest } = await start({ guestMay: ['test.Allowed'] });
    const allowed = defineService({ name: 'test.Allowed', run: () => 1 });
    expect([(await runAsGuest(echo, {})).state, (await runAsGuest(allowed)).state]).to.deep.equal([
      'ACCESS_DENIED',
      'SUCCESS',
    ]);
    await agent.privileges.invalidate(guest);
    expect((await runAsGuest(allowed)).error.code).to.equal('NOT_AUTHENTICATED');
  });

  it('throws a denial if it is configured to', async () => {
    const { runAsGuest } = await start({ properties: { throwOnPrivilegeFail: true } });
    expect(await failure(runAsGuest(echo, {}))).to.include({ code: 'ACCESS_DENIED' });
  });

  it('reports what it throws by its kind, and keeps an unexpected message from clients', async () => {
    const { run, count } = await start();
    const throwing = (error) =>
      run(
        defineService({
          name: 't',
          run: (_, { transaction }) =>
            transaction((tx) => Promise.resolve(tx.add(book('a'))).then(() => Promise.reject(error))),
        }),
      );
    const results = await Promise.all(
      [new ServiceWarning('w'), new RuleError('r'), new Error('/secret/path')].map(throwing),
    );
    expect(results.map((result) => result.toJSON())).to.deep.equal([
      { state: 'WARNING', msg: 'w' },
      { state: 'FAILED', msg: 'r' },
      { state: 'EXCEPTION', msg: 'The service failed unexpectedly.' },
    ]);
    expect(await count()).to.equal(0);
  });
});

describe('the built-in services', () => {
  it('add, update and remove elements, all or nothing', async () => {
    const { run, find, count } = await start();
    await run(addElementsService, { elements: [book('a'), order('o')] });
    expect((await run(addElementsService, { elements: [book('b'), book('a')] })).error.message).to.equal(
      'Book a already exists.',
    );
    expect((await run(updateElementsService, { elements: [book('a', 9), book('b')] })).error.message).to.equal(
      'Book b does not exist.',
    );
    expect((await run(addElementsService, { elements: [bookKey('b')] })).error.field).to.equal('elements');
    expect([await count(), (await find('Resource/Book/a')).get('quantity')]).to.deep.equal([2, 0]);
    await run(addOrUpdateElementsService, { elements: [book('a', 2), book('b')] });
    await run(removeElementsService, { elements: [bookKey('b'), order('o')] });
    expect([await count(), (await find('Resource/Book/a')).get('quantity')]).to.deep.equal([1, 2]);
  });

  it("are allowed by Java's names, each for its own kind and number", async () => {
    const { runAsGuest } = await start({ guestMay: ['li.strolch.service.AddOrderService'] });
    const results = await Promise.all(
      [[order('1')], [book('a')], [order('2'), order('3')]].map((elements) =>
        runAsGuest(addElementsService, { elements }),
      ),
    );
    expect(results.map(({ state }) => state)).to.deep.equal(['SUCCESS', 'ACCESS_DENIED', 'ACCESS_DENIED']);
  });

  it('add, set and remove a parameter by its locator, also on an action', async () => {
    const { run, find } = await start();
    const job = new Activity({ id: 'j', name: 'J', type: 'Job' }).addElement(
      new Action({ id: 'cut', name: 'Cut', type: 'Use' }),
    ).root;
    await run(addElementsService, { elements: [book('a'), job] });
    for (const holder of ['Resource/Book/a', 'Activity/Job/j/cut']) {
      const locator = `${holder}/Bag/parameters/width`;
      await run(addParameterService, { locator, type: 'Float', uom: 'm', valueAsString: '1.5' });
      expect((await run(addParameterService, { locator, type: 'Float' })).error.code).to.equal('ALREADY_EXISTS');
      expect((await run(setParameterService, { locator, name: 'Lost', valueAsString: 'wide' })).error.field).to.equal(
        'width',
      );
      await run(setParameterService, { locator, hidden: true, valueAsString: '2' });
      expect(await find(locator)).to.include({ name: 'Width', uom: 'm', hidden: true, value: 2 });
      await run(removeParameterService, { locator });
      expect((await run(removeParameterService, { locator })).error.code).to.equal('NOT_FOUND');
    }
    expect((await run(setParameterService, { locator: 'Resource/Book/a' })).error.field).to.equal('locator');
  });

  it('export a model that they import again', async () => {
    const { run, count, find } = await start();
    await run(addElementsService, { elements: [book('a', 1), book('b'), order('o')] });
    expect(
      (await run(exportModelService, { file: 'out/books.xml', select: { Resource: ['Book'] } })).value.exported,
    ).to.equal(2);
    expect((await run(exportModelService, { file: 'out/books.xml' })).error.code).to.equal('ALREADY_EXISTS');
    expect(readdirSync(join(agent.paths.data, 'out'))).to.deep.equal(['books.xml']);
    await run(clearModelService, { select: { Resource: true } });
    await run(addElementsService, { elements: [book('a', 5)] });
    expect((await run(importModelService, { file: 'out/books.xml', failOnUpdate: true })).error.code).to.equal(
      'ALREADY_EXISTS',
    );
    expect((await run(importModelService, { file: 'out/books.xml', update: {} })).value).to.include({
      added: 1,
      updated: 0,
      skipped: 1,
    });
    expect((await run(importModelService, { file: 'out/books.xml' })).value).to.include({
      added: 0,
      updated: 2,
      skipped: 0,
    });
    expect([await count(), (await find('Resource/Book/a')).get('quantity')]).to.deep.equal([3, 1]);
  });

  it('import nothing from a faulty document, and touch no file outside the data folder', async () => {
    const xml = toModelXml([book('a'), book('b', 7)]);
    const { run, count } = await start({ files: { 'outside.xml': xml } });
    expect((await run(importModelService, { xml: xml.replace('"7"', '"x"') })).error.message).to.match(
      /^line 10, column 7: Parameter "quantity"/,
    );
    expect((await run(importModelService, { xml: xml.replace('Id="b"', 'Id="a"') })).error.message).to.include(
      'defined twice',
    );
    for (const service of [importModelService, exportModelService])
      expect((await run(service, { file: '../outside.xml' })).error.message).to.include('outside the data folder');
    expect(await count()).to.equal(0);
  });
});
