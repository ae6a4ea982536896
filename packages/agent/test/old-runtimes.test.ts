import { join } from 'node:path';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';

describe('a runtime that leaves out what Java did not need', () => {
  it('starts without an applicationName, and with a PolicyHandler but no policy file', async () => {
    const folder = folderWith({
      'shop/config/StrolchConfiguration.xml': `<StrolchConfiguration><env id="dev"><Component>
        <name>PolicyHandler</name><impl>li.strolch.policy.DefaultPolicyHandler</impl>
      </Component></env></StrolchConfiguration>`,
    });
    await using agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }) });
    await agent.setup('dev', join(folder, 'shop'));
    await agent.start();
    expect([agent.applicationName, agent.state]).to.eql(['shop', 'STARTED']);
  });
});
