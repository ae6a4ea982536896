import { expect } from 'chai';
import { definitionWith } from '../../../test-support/runtime.js';
import { destroyAgents, start } from './support.js';

describe("newer Java's audit properties", () => {
  afterEach(destroyAgents);

  it('audit reads if both are on', async () => {
    for (const enableModelAudits of [true, false]) {
      const { realm } = await start(
        definitionWith({ enableAuditTrail: true, enableModelAudits, enableAuditsOnRead: true }),
      );
      expect(realm.settings.auditReads).to.equal(enableModelAudits);
    }
  });
});
