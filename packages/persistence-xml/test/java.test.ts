import { join } from 'node:path';
import { OBJECT_TYPES } from '@strolch/model';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { useTimeZone } from '../../../test-support/helpers.js';
import { asJavaLoads, loadedByJava } from '../../../test-support/java-json.js';
import { definitionWith } from '../../../test-support/runtime.js';
import { copyOf, filesIn } from './support.js';

const transact = (runtime, work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));

async function allElements(tx) {
  const elements = [];
  for (const kind of OBJECT_TYPES) for await (const element of tx.stream(kind)) elements.push(element);
  return elements.sort((a, b) => (a.locator < b.locator ? -1 : 1));
}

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
