import { EnumHandler } from '@strolch/agent';
import { SimulatedMailHandler } from '@strolch/mail';
import { parseModelXml, toFullJson, toModelXml } from '@strolch/model';
import { defineJob, OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { describeBrowser } from '../../../test-support/browser.js';
import { base64, clientOf } from '../../../test-support/http.js';
import { sweep } from '../../../test-support/openapi.js';
import { book } from '../../../test-support/runtime.js';
import { API, startServer } from './support.js';

const MODEL = `<StrolchModel><Resource Id="Book" Name="Book" Type="Template"/>
  <Resource Id="ida" Name="Sizes" Type="Enumeration"><ParameterBag Id="en" Name="en" Type="Enumeration"/></Resource>
</StrolchModel>`;

describe('OpenAPI', () => {
  it("is valid, and each of Strolch's routes keeps to it, is guarded, and survives nonsense", async () => {
    await using server = await startServer({
      realm: { enableVersioning: true, enableAuditTrail: true },
      components: [EnumHandler, OperationsLog, StrolchJobsHandler, SimulatedMailHandler],
      users: { ida: {}, tom: {} },
      server: { singleSignOn: () => ({ username: 'remy', roles: ['guest'] }) },
    });
    const { runtime, certificate } = server;
    await server.add(book('a'), book('b'), ...parseModelXml(MODEL));
    runtime.getComponent(StrolchJobsHandler).register(defineJob({ name: 'ida', run: () => undefined }));
    runtime.getComponent(OperationsLog).addMessage({ severity: 'Error', message: 'Jam', error: new Error('No paper') });
    await runtime.agent.privileges.admin.setSessionLocale(certificate, 'en');
    await runtime.agent.privileges.admin.addGroup(certificate, { name: 'ida' });
    await runtime.agent.privileges.admin.addRole(certificate, { name: 'spare' });
    const [guest, first, second] = [
      await runtime.login('guest'),
      await runtime.login('tom'),
      await runtime.login('tom'),
    ];

    const under = (path: string, examples: Record<string, object>) =>
      Object.entries(examples).map(([route, example]) => [route.replace(/ |$/, ` ${API}${path}`), example]);
    const privileges = [{ name: 'Inspector', allowList: ['importAsXml'] }];
    const { refused, succeeded, document } = await sweep(server.url, {
      admin: certificate.authToken,
      guest: guest.authToken,
      forEveryone: /enums|audits\/types|^(GET|DELETE) .*authentication$/,
      spared: /^DELETE .*authentication$/,
      examples: Object.fromEntries([
        ['*', { realm: 'defaultRealm', kind: 'resources', type: 'Book', id: 'a', ids: 'b', version: 0, name: 'ida' }],
        ...under('/inspector/{realm}', {
          'POST /import': { body: toModelXml([book('i')]), addResources: true },
          'POST /{kind}': { body: toFullJson(book('c')) },
          'POST /{kind}/{type}': { body: { name: 'D' }, flat: true },
          'PUT /{kind}/{type}/{id}': { body: toFullJson(book('a')) },
        }),
        ...under('/privilege/users', {
          POST: { body: { username: 'new' } },
          'POST /query': { body: { roles: ['ida'] } },
          ...Object.fromEntries(
            ['GET /{username}', 'GET /{username}/privileges', 'DELETE /{username}'].map((route) => [
              route,
              { username: 'tom' },
            ]),
          ),
          'PUT /{username}': { username: 'ida', body: { lastname: 'Roth' } },
          'PUT /{username}/state/{state}': { username: 'ida', state: 'ENABLED' },
          'PUT /{username}/locale/{locale}': { username: 'ida', locale: 'en' },
          'PUT /{username}/password': { username: 'ida', body: { password: base64('secret') } },
          'PUT /{username}/password/state': { username: 'ida', body: { state: 'RequirePasswordChange' } },
          'DELETE /{username}/password': { username: 'ida' },
          'DELETE /{username}': { username: 'new' },
        }),
        ...under('/privilege', {
          'POST /roles': { body: { name: 'new', privileges } },
          'PUT /roles/{name}': { body: { name: 'ida', privileges } },
          'DELETE /roles/{name}': { name: 'spare' },
          'POST /groups': { body: { name: 'new' } },
          'PUT /groups/{name}': { body: { name: 'ida', roles: ['ida'] } },
        }),
        ...under('/authentication', {
          POST: { body: { username: 'guest', password: base64('guest') } },
          'POST /challenge': { body: { username: 'ida' } },
          'PUT /challenge': { body: { username: 'ida', challenge: 'wrong' } },
          ...Object.fromEntries(
            ['GET', 'PUT', 'DELETE'].map((method) => [`${method} /{token}`, { token: first.authToken }]),
          ),
        }),
        ...under('/', {
          'GET sessions/{sessionId}': { sessionId: second.sessionId },
          'DELETE sessions/{sessionId}': { sessionId: second.sessionId },
          'PUT sessions/{sessionId}/locale/{locale}': { sessionId: certificate.sessionId, locale: 'en' },
          'GET enums/{name}/{locale}': { locale: 'en' },
          'PUT jobs/{name}/action': { action: 'runNow' },
          'PUT agent/components/{name}/state': { name: 'EnumHandler', state: 'STOPPED' },
          'PUT i18n/data': { body: { en: { save: 'Save' } } },
        }),
      ]),
    });
    // These two need a mailed code and a keep-alive session.
    expect(
      refused.map((line) => line.split(':')[0]),
      refused.join(),
    ).to.have.members([`PUT ${API}/authentication/challenge`, `PUT ${API}/authentication/{token}`]);
    expect(succeeded.length).to.be.above(60);
    const open = Object.entries<any>(document.paths).filter(([, methods]) =>
      Object.values<any>(methods).some(({ security }) => security),
    );
    expect(open.map(([path]) => path.replace(API, ''))).to.have.members([
      ...['', '/{token}', '/challenge', '/sso'].map((path) => `/authentication${path}`),
      ...['/version', '/languages/supported', '/rest/health', '/rest/ready'],
    ]);
  });

  it("covers an application's routes, and has a page that needs no other host", async () => {
    await using server = await startServer({ routes: (app) => app.get('/rest/things/:id', () => 'thing') });
    const get = (path: string) => clientOf(server.url)('GET', path);
    const { parameters, responses } = (await get('/rest/openapi.json')).body.paths['/rest/things/{id}'].get;
    expect([parameters[0].name, Object.keys(responses)]).to.deep.equal(['id', ['200', 'default']]);
    const page = await get('/rest/docs/');
    const links = [...page.body.matchAll(/(?:src|href)="(.+?)"/g)].map(
      ([, link]) => new URL(link, `${server.url}/rest/docs/`),
    );
    expect(links.length).to.be.above(2);
    for (const link of links) expect([link.origin, (await get(link.pathname)).status]).to.deep.equal([server.url, 200]);
    expect(page.headers.get('content-security-policy'))
      .to.match(/^default-src 'self';/)
      .and.not.include('http');
  });
});

describeBrowser("the API's page", (browser) => {
  it('lists the routes, within its content policy', async () => {
    await using server = await startServer();
    await using page = await browser().newPage();
    const complaints: string[] = [];
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    await page.goto(`${server.url}/rest/docs/`);
    await page.getByText('Searches the operations log').waitFor();
    expect(complaints).to.deep.equal([]);
  });
});
