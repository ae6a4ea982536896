import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { OBJECT_TYPES } from '@strolch/model';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { folderWith } from '../../../test-support/files.js';
import { useTimeZone } from '../../../test-support/helpers.js';
import { asJavaLoads, loadedByJava } from '../../../test-support/java-json.js';
import { definitionWith } from '../../../test-support/runtime.js';
import { copyOf, filesIn, openStore } from './support.js';

const transact = (runtime, work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));

async function allElements(tx) {
  const elements = [];
  for (const kind of OBJECT_TYPES) for await (const element of tx.stream(kind)) elements.push(element);
  return elements.sort((a, b) => (a.locator < b.locator ? -1 : 1));
}

describe("the XML store of Java's newest release", () => {
  it('brings its audits of services, and names what they lose', async () => {
    const root = folderWith({
      'Audit/Service/1.xml': `<Audit Id="1"><Username>ann</Username><Date>2026-03-01T12:00:00.25+01:00</Date>
        <AccessType>EXECUTE</AccessType><AdditionalData><![CDATA[{"a": 1}]]></AdditionalData></Audit>`,
    });
    const warnings = [];
    const store = await openStore(root, { onWarning: (message) => warnings.push(message) });
    const { audits } = await store.audits({ accessType: 'EXECUTE' }, Infinity).finally(() => store.close());
    expect(audits.map(({ username, date }) => [username, date])).to.deep.equal([
      ['ann', new Date('2026-03-01T11:00:00.25Z')],
    ]);
    expect(warnings.join()).to.include('without their <AdditionalData>');
  });

  it("takes one realm's folder from the environment", async () => {
    const folder = folderWith();
    const realms = { realms: 'defaultRealm, north', dataStoreMode: 'CACHED', 'dataStoreMode.north': 'CACHED' };
    const handler = {
      impl: 'li.strolch.persistence.xml.XmlPersistenceHandler',
      properties: { 'db.useEnv.north': true },
    };
    const variables = { DBSTOREPATH_NORTH: folder };
    await using runtime = await RuntimeMock.start(definitionWith(realms, handler), { variables });
    await runtime.agent.stop();
    expect(readdirSync(folder)).to.include('.strolch');
  });
});

describeConformance("Java's XML store opens in place", (folder) => {
  useTimeZone('UTC');

  for (const dataStoreMode of ['CACHED', 'TRANSACTIONAL']) {
    it(`with its elements and audits, in ${dataStoreMode}`, async () => {
      const dbStorePath = copyOf(join(folder, 'stores/xml/dbStore'));
      const original = filesIn(dbStorePath);
      const handler = { impl: 'li.strolch.persistence.xml.XmlPersistenceHandler', properties: { dbStorePath } };
      await using runtime = await RuntimeMock.start(definitionWith({ dataStoreMode, enableAuditTrail: true }, handler));
      const expected = loadedByJava(join(folder, 'stores/xml/loaded.full.json'));
      expect(asJavaLoads(await transact(runtime, allElements))).to.deep.equal(expected);
      await runtime.restart();
      expect(filesIn(dbStorePath)).to.deep.equal(original);

      await transact(runtime, async (tx) =>
        tx.update((await tx.getResourceBy('Other Type', 'history', true)).setInteger('counter', 3)),
      );
      await runtime.restart();
      const changed = Object.entries(filesIn(dbStorePath)).filter(([path, text]) => original[path] !== text);
      expect(changed.map(([path]) => path)).to.deep.equal(['Resource/Other Type/history.xml']);
      expect((await transact(runtime, (tx) => tx.getAudits())).size).to.equal(15);
      const { audits } = await transact(runtime, (tx) => tx.getAudits({ elementAccessed: 'history' }));
      expect(audits.map(({ username, accessType }) => `${username} ${accessType}`)).to.deep.equal([
        'agent UPDATE',
        'test UPDATE',
        'test UPDATE',
        'test CREATE',
      ]);
    });
  }

  it('beside config/, as release 1.0 kept it', async () => {
    const source = join(folder, 'runtimes/legacy-1.0-xml-store');
    await using runtime = await RuntimeMock.start(source);
    const elements = await transact(runtime, allElements);
    expect(elements.map((element) => [element.locator, element.version.version, element.get('@param3')])).to.deep.equal(
      [
        ['Order/MyType/@1', 0, 77],
        ['Resource/MyType/@1', 0, 77],
      ],
    );
    await runtime.agent.stop();
    expect(filesIn(join(runtime.root, 'dbStore'))).to.deep.equal(filesIn(join(source, 'dbStore')));
  });
});
