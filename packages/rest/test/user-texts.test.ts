import { expect } from 'chai';
import { startServer } from './support.js';

describe('the names of users and roles over HTTP', () => {
  it('sort as in a phone book, and are found whatever the case and the accents', async () => {
    await using server = await startServer();
    const names = ['Abt', 'Ärni', 'Łódź', 'Mu\u0308ller', 'Thea', 'Þór', 'Zürcher'];
    for (const name of names.toReversed()) await server.admin('POST', '/privilege/roles', { name });
    await server.admin('POST', '/privilege/users', { username: 'soren', firstname: 'Søren', lastname: 'Weiß' });
    const get = async (path: string, query: string) =>
      (await server.admin('GET', `/privilege/${path}?query=${encodeURIComponent(query)}`)).body;
    const roles = async (query: string) => (await get('roles', query)).map(({ name }) => name);

    expect((await roles('')).filter((name) => names.includes(name))).to.deep.equal(names);
    expect([await roles('LODZ'), await roles('Müller')]).to.deep.equal([['Łódź'], ['Mu\u0308ller']]);
    expect(await roles('!zurcher'))
      .to.include('Abt')
      .and.not.include('Zürcher');
    expect((await get('users', 'WEISS')).data.map(({ username }) => username)).to.deep.equal(['soren']);
  });
});
