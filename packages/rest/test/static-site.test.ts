import { join } from 'node:path';
import { staticSite } from '@strolch/rest';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { clientOf } from '../../../test-support/http.js';
import { startServer } from './support.js';

describe('a static site', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  const get = (path: string, headers?) => clientOf(server.url)('GET', path, undefined, headers);

  before(async () => {
    const names = ['index.html', '.env', '../private.txt', 'grün 100%.txt', 'assets/app-Ab12Cd34.js'];
    const root = join(folderWith(Object.fromEntries(names.map((name) => [`site/${name}`, name]))), 'site');
    server = await startServer({
      routes: (app) => app.register(staticSite, { root, prefix: '/admin' }).register(staticSite, { root, prefix: '/' }),
    });
  });
  after(() => server.close());

  it('gives its files to everyone, and index.html for the routes of the page', async () => {
    const paths = ['/', '/admin', '/admin/', '/admin/books/1', '/admin/assets', '/admin/gr%C3%BCn%20100%25.txt'];
    const bodies = await Promise.all(paths.map(async (path) => (await get(path)).body));
    expect(bodies).to.deep.equal([...Array(5).fill('index.html'), 'grün 100%.txt']);
    expect((await get('/admin/books/v1.2', { accept: 'text/html' })).body).to.equal('index.html');
    expect((await fetch(`${server.url}/admin?a=1`)).url).to.equal(`${server.url}/admin/?a=1`);
  });

  it('forbids foreign and inline code, and lets only files named by their content be kept', async () => {
    const [page, script] = [await get('/admin/'), await get('/admin/assets/app-Ab12Cd34.js')];
    expect(page.headers.get('content-security-policy'))
      .to.match(/^default-src 'self';/)
      .and.not.include('unsafe');
    expect(page.headers.get('cache-control')).to.equal('no-cache');
    expect(script.headers.get('cache-control')).to.include('immutable');
    expect(script.headers.get('content-type')).to.include('javascript');
  });

  it('has nothing outside its folder, no hidden files, and nothing in place of the API', async () => {
    for (const path of ['/admin/..%2Fprivate.txt', '/admin/%2e%2e%5Cprivate.txt', '/admin/a%00.js', '/rest/nothing'])
      expect((await get(path)).status, path).to.equal(404);
    expect((await get(`/rest/strolch/privilege/users/${'x'.repeat(5000)}`)).status).to.equal(414);
    expect((await get('/admin/.env')).body).to.not.equal('.env');
    expect((await clientOf(server.url)('POST', '/rest/nothing')).status).to.equal(404);
  });
});
