import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { mostInSoak } from '../../../test-support/breadth.js';
import { describeConformance } from '../../../test-support/conformance.js';
import { folderWith } from '../../../test-support/files.js';
import { base64, clientOf } from '../../../test-support/http.js';
import { component, configurationWith, contentOf, modelWith, resource, RUNTIME_FILES } from './support.js';
import { runtimeWith, strolch, whileRunning } from './support.js';

const logIn = (url: string, username: string, password: string) =>
  clientOf(url)('POST', '/rest/strolch/authentication', { username, password: base64(password) });

const JAVA_ONLY = {
  'config/StrolchConfiguration.xml': configurationWith(
    {},
    component('ServiceHandler', 'com.example.OwnServices'),
    component('PolicyHandler', 'li.strolch.policy.DefaultPolicyHandler'),
    component('Rest', 'li.strolch.rest.RestfulStrolchComponent', { path: '/shop', domain: 'example.org' }),
  ),
  'config/StrolchPolicies.xml':
    '<StrolchPolicies><PolicyType Type="Pricing"><Policy Key="Cheap" Class="com.example.Cheap"/></PolicyType></StrolchPolicies>',
};

describe('strolch run', () => {
  it('names all that exists only in Java, and what to do', async () => {
    const { code, stdout, stderr } = await strolch(['run', runtimeWith(JAVA_ONLY), '--port', '0']);
    expect([code, stdout]).to.eql([1, '']);
    expect(stderr).to.match(
      /StrolchConfiguration.xml:\d+:1: The component ServiceHandler names com.example.OwnServices/,
    );
    expect(stderr).to.match(/StrolchPolicies.xml:1:\d+: The policy Cheap names com.example.Cheap.*--skip-unknown/);
  });

  it('serves a bootstrapped runtime in any encoding on loopback, with services and cookies that work', async () => {
    const files = { ...RUNTIME_FILES, ...JAVA_ONLY, 'data/model.xml': modelWith(resource('b1', 'Book')) };
    const asWindowsSaves = (text: string) => Buffer.from(`\uFEFF\r\n${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const folder = folderWith({
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`shop/${name}`, asWindowsSaves(text)])),
      'StrolchBootstrap.xml':
        '<StrolchBootstrap><env id="laptop"><root>shop</root><environment>dev</environment></env></StrolchBootstrap>',
    });
    const before = contentOf(folder);
    const code = await whileRunning([folder, '--env', 'laptop', '--skip-unknown'], async (url, printed) => {
      expect(url).to.match(/^http:\/\/127\.0\.0\.1:/);
      const login = await logIn(url, 'admin', 'admin');
      expect(login.body.firstname).to.equal('Zoë');
      const cookies = login.headers.getSetCookie();
      for (const cookie of cookies)
        expect(cookie)
          .to.match(/Path=\/(;|$)/)
          .and.not.match(/Secure|Domain/i);

      expect(cookies[0]).to.include('HttpOnly');
      expect(printed.stderr).to.match(/strolchjs does not stay logged in.*--readable-cookie/);

      const cookie = cookies.map((text) => text.split(';')[0]).join('; ');
      const books = '/rest/strolch/inspector/defaultRealm/resources';
      const headers = { cookie, origin: url, 'content-type': 'application/xml' };
      expect((await clientOf(url)('POST', books, resource('b2', 'Book'), headers)).status).to.equal(200);
      expect((await clientOf(url)('GET', `${books}/Book/b2`, undefined, { cookie })).body.id).to.equal('b2');
      expect((await clientOf(url)('GET', '/rest/strolch/reports', undefined, { cookie })).status).to.not.equal(404);
      const page = await fetch(url);
      expect([page.url, page.headers.get('content-type')]).to.eql([`${url}/inspector/`, 'text/html; charset=utf-8']);
      expect(printed.stderr).to.include('com.example.OwnServices').and.include('com.example.Cheap');
    });
    expect(code).to.equal(0);
    expect(contentOf(folder)).to.eql(before);
  });

  it("behind a proxy counts wrong passwords by the proxy's word, redirects relatively, and can show the cookie", async () => {
    const args = [runtimeWith(JAVA_ONLY), '--skip-unknown', '--behind-proxy', '--readable-cookie'];
    await whileRunning(args, async (url, printed) => {
      const from = (addresses: string, password: string) =>
        clientOf(url)(
          'POST',
          '/rest/strolch/authentication',
          { username: 'admin', password: base64(password) },
          { 'x-forwarded-for': addresses },
        );
      // The first address is what the client itself claims.
      await Promise.all(Array.from({ length: 9 }, (_, index) => from(`192.0.2.${index}, 192.0.2.100`, 'wrong')));
      const [blocked, other] = [await from('192.0.2.100', 'admin'), await from('192.0.2.101', 'admin')];
      expect([blocked.status, other.status]).to.eql([429, 200]);
      expect(other.headers.getSetCookie()[0]).to.include('Path=/shop').and.not.include('HttpOnly');
      expect(printed.stderr).to.not.include('strolchjs');
      expect((await fetch(url, { redirect: 'manual' })).headers.get('location')).to.equal('./inspector/');
    });
  });
});

describeConformance('strolch run', (conformance) => {
  const realm = (resources: number, orders: number) => ({ defaultRealm: { resources, orders, activities: 0 } });
  const logins = ['admin', 'bob', 'jill', 'test'];
  const withoutAnswers: Record<string, unknown> = {
    'legacy-1.0-transient': realm(4, 2),
    'legacy-1.0-xml-store': realm(1, 1),
  };

  const names = ['transient', 'execution', 'multi-realm', 'bookshop', ...Object.keys(withoutAnswers)];
  for (const name of mostInSoak(names, ['bookshop', 'legacy-1.0-xml-store'])) {
    it(`starts ${name} unchanged, with its logins and counts`, async () => {
      const folder = folderWith();
      cpSync(join(conformance, 'runtimes', name), folder, { recursive: true });
      const before = contentOf(folder);
      const expected = existsSync(join(folder, 'logins.json'))
        ? JSON.parse(before['logins.json']!)
        : {
            realms: withoutAnswers[name],
            logins: logins
              .filter((username) => before['config/PrivilegeModel.xml']!.includes(`username="${username}"`))
              .map((username) => ({ username, password: username, ok: true })),
          };
      const javaOnly = /(Test|TestImpl)<\/impl>|policytest/.test(Object.values(before).join());

      await whileRunning([folder, ...(javaOnly ? ['--skip-unknown'] : [])], async (url, printed) => {
        expect(expected.logins).to.not.eql([]);
        for (const { username, password, ok, roles } of expected.logins) {
          const { status, body } = await logIn(url, username, password);
          expect(status, `${username}/${password}`).to.equal(ok ? 200 : 401);
          if (roles) expect(body.roles).to.have.members(roles);
        }
        for (const [realm, { resources, orders, activities }] of Object.entries<any>(expected.realms))
          expect(printed.stdout).to.match(
            new RegExp(`Realm ${realm}: \\w+, Resource ${resources}, Order ${orders}, Activity ${activities}\n`),
          );
      });

      // Java, too, saves logins in the users file if the configuration asks for that.
      const savesLogins = /"autoPersistOnUserChangesData" value="true"/.test(before['config/PrivilegeConfig.xml']!);
      for (const [file, bytes] of Object.entries(before)) {
        if (savesLogins && /Privilege(Users|Model)/.test(file)) continue;
        expect(readFileSync(join(folder, file), 'latin1'), file).to.equal(bytes);
      }
    });
  }
});
