import { join } from 'node:path';
import { readPrivilegeConfig, XmlPrivilegeStore } from '@strolch/privilege';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';

describe('reading privilege files with onError', () => {
  it('reports every faulty entry, and keeps the others', async () => {
    const user = (name: string, state: string) =>
      `<User userId="1" username="${name}"><State>${state}</State></User>\n`;
    const folder = folderWith({
      'PrivilegeConfig.xml': '<Privilege/>',
      'PrivilegeUsers.xml': `<Users>${user('ann', 'ON')}${user('bob', 'ENABLED')}${user('cy', 'OFF')}</Users>`,
      'PrivilegeRoles.xml': '<Roles><Role name="Clerk">\n<Privilege name="Search" policy="Any"/></Role></Roles>',
    });
    const lines: number[] = [];
    const config = await readPrivilegeConfig(join(folder, 'PrivilegeConfig.xml'));
    const { model } = await XmlPrivilegeStore.open({ ...config, onError: (error) => lines.push(error.position!.line) });
    expect(lines).to.eql([1, 3, 2]);
    expect([model.users.map(({ username }) => username), model.roles.map(({ name }) => name)]).to.eql([
      ['bob'],
      ['Clerk'],
    ]);
  });
});
