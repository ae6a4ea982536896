import { SimulatedMailHandler } from '@strolch/mail';
import { createServer, RestfulHandler } from '@strolch/rest';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually, failure } from '../../../test-support/helpers.js';
import { base64, clientOf } from '../../../test-support/http.js';
import { definitionWith } from '../../../test-support/runtime.js';
import { API, startServer } from './support.js';

const CHALLENGE = '/authentication/challenge';
const MINUTE = 60_000;

describe('the reset of a password', () => {
  async function start() {
    const server = await startServer({
      clock: new ManualClock(),
      users: { ida: { PrivilegeSetUserPassword: [] } },
      components: [SimulatedMailHandler],
    });
    const mail = server.runtime.getComponent(SimulatedMailHandler);
    const ask = async () => {
      const before = mail.sent.length;
      await server.anonymous('POST', CHALLENGE, { username: 'ida', usage: 'set-password' });
      await eventually(() => mail.sent.length > before);
      return /code is (\w{12})\./.exec(mail.sent.at(-1)!.text!)![1];
    };
    const redeem = (challenge) => server.anonymous('PUT', CHALLENGE, { username: 'ida', challenge });
    return { ...server, mail, ask, redeem };
  }

  it('mails a code that works once, and only to set the password', async () => {
    await using server = await start();
    const code = await server.ask();
    expect(server.mail.sent[0].to[0].address).to.equal('ida@example.org');
    const { body } = await server.redeem(` ${code.toLowerCase()} `);
    const ida = clientOf(server.url + API, body.authToken);
    expect([(await server.redeem(code)).status, (await ida('GET', '/audits/types')).status]).to.deep.equal([401, 403]);
    await ida('PUT', '/privilege/users/ida/password', { password: base64('new secret') });
    await server.as('ida', 'new secret');
    for (const secret of [code, body.authToken, 'new secret', base64('new secret')])
      expect(server.log.join()).to.not.include(secret);
  });

  it('ends a code after 15 minutes, 5 wrong guesses, a newer code, or a change to the user', async () => {
    await using server = await start();
    const endings = [
      () => server.runtime.advance(15 * MINUTE),
      () => Promise.all(Array.from('12345', server.redeem)),
      () => server.runtime.advance(MINUTE).then(server.ask),
      async () => (await server.as('admin'))('PUT', '/privilege/users/ida', { lastname: 'Roth' }),
    ];
    for (const end of endings) {
      await server.runtime.advance(61 * MINUTE);
      const code = await server.ask();
      await end();
      expect((await server.redeem(code)).status, end.toString()).to.equal(401);
    }
  });

  it('tells a stranger nothing, floods no mailbox, and gives no ordinary session', async () => {
    await using server = await start();
    const code = await server.ask();
    for (const username of ['ida', 'nobody', 'agent', 'guest'])
      expect((await server.anonymous('POST', CHALLENGE, { username })).body).to.deep.equal({ msg: '-' });
    await eventually(() => server.mail.sent.length > 1);
    expect(server.mail.sent.map(({ to }) => to[0].address)).to.deep.equal(['ida@example.org', 'guest@example.org']);
    const unknown = await server.anonymous('PUT', CHALLENGE, { username: 'nobody', challenge: code });
    expect(unknown.body).to.deep.equal((await server.redeem('wrong')).body);
    expect((await server.anonymous('POST', CHALLENGE, { username: 'ida', usage: 'any' })).body.field).to.equal('usage');
    expect((await server.redeem(code)).body.usage).to.equal('set-password');
  });
});

describe('other ways to log in', () => {
  it('takes the user that a single sign-on hook vouches for, but never a local one', async () => {
    const singleSignOn = ({ headers }) => headers['x-user'] && { username: headers['x-user'], roles: ['admin'] };
    await using server = await startServer({ server: { singleSignOn } });
    const as = (headers) => server.anonymous('POST', '/authentication/sso', undefined, headers);
    const { body } = await as({ 'x-user': 'remy' });
    const remy = await clientOf(server.url + API, body.authToken)('GET', '/privilege/users/remy');
    expect(remy.body.userState).to.equal('REMOTE');
    expect([(await as({})).status, (await as({ 'x-user': 'Guest' })).status]).to.deep.equal([401, 403]);
  });

  it('finds the hooks that the privilege configuration names, and refreshes a keep-alive session', async () => {
    const root = folderWith({
      'config/PrivilegeConfig.xml': `<Privilege><Container>
        <Parameters><Parameter name="allowSessionRefresh" value="true"/></Parameters>
        <UserChallengeHandler class="sms"/><SsoHandler class="proxy"/></Container></Privilege>`,
      'config/PrivilegeUsers.xml': `<Users><User userId="1" username="ida"
        password="99a851c8aae0f944850eca9720c80b4be7e04f1e2125164a35fff570565a54e4">
        <Firstname>Ida</Firstname><State>ENABLED</State><Roles><Role>R</Role></Roles></User></Users>`,
      'config/PrivilegeRoles.xml': '<Roles><Role name="R"/></Roles>',
    });
    const codes: string[] = [];
    const register = { sms: ({ code }) => codes.push(code), proxy: () => ({ username: 'remy', roles: ['R'] }) };
    const components = [{ impl: '@strolch/agent#PrivilegeHandler' }];
    await using runtime = await RuntimeMock.start({ applicationName: 'T', root, components }, { register });
    const lines: string[] = [];
    await using app = await createServer(runtime.agent, { logger: { stream: { write: (line) => lines.push(line) } } });
    const send = clientOf((await app.listen({ port: 0, host: '127.0.0.1' })) + API);
    await send('POST', CHALLENGE, { username: 'ida' });
    await eventually(() => codes.length === 1);
    expect((await send('POST', '/authentication/sso')).body.username).to.equal('remy');

    const login = await send('POST', '/authentication', {
      username: 'ida',
      password: base64('grün-7'),
      keepAlive: true,
    });
    const path = `/authentication/${login.body.authToken}`;
    const { authToken } = (await send('PUT', path)).body;
    expect([
      (await send('GET', path)).status,
      (await send('GET', `/authentication/${authToken}`)).status,
    ]).to.deep.equal([403, 200]);
    expect(lines.join()).to.include('/sso').and.not.include(authToken).and.not.include(login.body.authToken);
  });

  it('says so where neither is set up', async () => {
    await using server = await startServer();
    for (const path of [CHALLENGE, '/authentication/sso'])
      expect((await server.anonymous('POST', path, { username: 'admin' })).status).to.equal(404);
  });
});

describe('pages of other origins', () => {
  const SHOP = 'https://shop.example';
  const allowed = async ({ anonymous }, origin) => {
    const { headers } = await anonymous('OPTIONS', '/inspector', undefined, {
      origin,
      'access-control-request-method': 'PUT',
    });
    return ['origin', 'credentials'].map((name) => headers.get(`access-control-allow-${name}`));
  };
  const logOutFrom = async (server, origin) => {
    const cookie = `strolch.authorization=${(await server.as('guest')).token}`;
    return (await server.anonymous('DELETE', '/authentication', undefined, { origin, cookie })).status;
  };

  it('can neither read answers nor act with the cookie, unless they are named', async () => {
    await using closed = await startServer({ rest: { corsOrigin: SHOP } });
    expect(await allowed(closed, SHOP)).to.deep.equal([null, null]);
    expect([await logOutFrom(closed, 'http://127.0.0.1:1'), await logOutFrom(closed, closed.url)]).to.deep.equal([
      403, 200,
    ]);

    await using open = await startServer({ rest: { corsEnabled: true, corsOrigin: 'https://SHOP.example:443/' } });
    expect([await allowed(open, SHOP), (await allowed(open, `${SHOP}.evil`))[0]]).to.deep.equal([[SHOP, 'true'], null]);
    const { status, headers } = await open.anonymous('GET', '/inspector', undefined, { origin: SHOP });
    expect([status, headers.get('access-control-allow-origin'), await logOutFrom(open, SHOP)]).to.deep.equal([
      401,
      SHOP,
      200,
    ]);
  });

  it('get no cookie when all are allowed, and a wrong origin stops the start', async () => {
    await using server = await startServer({ rest: { corsEnabled: true, corsOrigin: '*' } });
    expect([await allowed(server, SHOP), await logOutFrom(server, SHOP)]).to.deep.equal([['*', null], 403]);
    const wrong = { impl: RestfulHandler, properties: { corsEnabled: true, corsOrigin: 'localhost:8080' } };
    expect((await failure(RuntimeMock.start(definitionWith({}, wrong)))).message).to.include('which is no origin');
  });
});
