import { expect } from 'chai';
import { startNode } from '../../../test-support/processes.js';

const IMPORTS = `
  import { createLogger, RealmHandler, StrolchAgent } from '@strolch/agent';
  import { importModelService, ServiceHandler } from '@strolch/service';
  const agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }) });
  const components = [{ impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }, ServiceHandler];
  await agent.setup('dev', { applicationName: 'A', privileges: { users: [], roles: {} }, components });
  await agent.start();
  async function* model(count, inner) {
    yield '<StrolchModel>';
    for (let id = 0; id < count; id++) yield '<Resource Id="' + id + '" Name="a" Type="T">' + inner + '</Resource>';
    yield '</StrolchModel>';
  }
  const list = '<ParameterBag Id="b" Name="B" Type="B"><Parameter Id="p" Name="P" Type="FloatList" Value="' + '.5,'.repeat(20000) + '"/></ParameterBag>';
  for (const xml of [model(Infinity, ''), model(Infinity, list), model(100, '')]) {
    const result = await agent.privileges.runAsAgent((user) => agent.getComponent(ServiceHandler).doService(user, importModelService, { xml }));
    console.log(result.ok ? result.value.added : result.error.message);
  }
  await agent.destroy();
`;

describe('an import that the heap cannot hold', () => {
  it('is refused, whether its elements are many or large, and the agent goes on', async () => {
    const { ended, printed } = startNode(
      ['--max-old-space-size=64', '--input-type=module', '--eval', IMPORTS],
      {},
      import.meta.dirname,
    );
    expect(await ended, printed.stderr).to.equal(0);
    expect(printed.stdout).to.match(/^(The model is too large to import at once: .*\n){2}100\n$/);
  });
});
