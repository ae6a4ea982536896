import { expect } from 'chai';
import { runtimeWith, strolch } from './support.js';

describe('strolch check, on privilege files that Java uses too', () => {
  it('says where Java would grant something else, or not start', async () => {
    const folder = runtimeWith({
      'config/PrivilegeConfig.xml': `<Privilege><Container>
        <PersistenceHandler class="li.strolch.privilege.handler.XmlPersistenceHandler"/></Container><Policies>
        <Policy name="DefaultPrivilege" class="li.strolch.privilege.policy.DefaultPrivilege"/></Policies></Privilege>`,
      'config/PrivilegeRoles.xml': `<Roles>
        <Role name="Admin">
          <Privilege name="Service" policy="DefaultPrivilege"/>
          <Privilege name="li.strolch.search.StrolchSearch" alias="Search" policy="DefaultPrivilege"/>
          <Privilege name="GetOrder" policy="ModelPrivilege"/>
        </Role></Roles>`,
    });
    const { code, stdout } = await strolch(['check', folder, '--json']);
    const findings = JSON.parse(stdout).map(({ line, severity, message }) => `${line} ${severity} ${message}`);
    expect([code, findings.length]).to.eql([0, 2]);
    expect(findings[0]).to.match(/^2 warning The role "Admin" has GetOrder .* Java would not start\. Add <Policy/);
    expect(findings[1]).to.match(
      /^3 warning Service grants nothing in Java\. Write li\.strolch\.service\.api\.Service/,
    );
  });
});
