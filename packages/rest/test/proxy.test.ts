import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { staticSite } from '@strolch/rest';
import { expect } from 'chai';
import { describeBrowser } from '../../../test-support/browser.js';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { startServer } from './support.js';

/** A server under `/erp/` of a proxy that takes the prefix off, rewrites nothing, and notes what lies outside it. */
async function behindProxy() {
  const root = join(folderWith({ 'site/index.html': 'page' }), 'site');
  const server = await startServer({ routes: (app) => app.register(staticSite, { root, prefix: '/my/site' }) });
  const outside: string[] = [];
  const proxy = createServer((incoming, outgoing) => {
    const { url = '', method, headers } = incoming;
    if (!url.startsWith('/erp/')) return void outgoing.writeHead(404).end(() => outside.push(url));
    const forward = (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request(server.url + url.slice('/erp'.length), { method, headers, agent: false }, forward));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const close = () => (proxy.close().closeAllConnections(), server.close());
  return { url: `http://127.0.0.1:${(proxy.address() as any).port}/erp`, outside, [Symbol.asyncDispose]: close };
}

describe('behind a proxy with a path prefix', () => {
  it('every redirect and link stays under the prefix', async () => {
    await using proxy = await behindProxy();
    for (const [path, target] of [
      ['/my/site?a=/b', '/my/site/?a=/b'],
      ['/rest/docs', '/rest/docs/'],
      ['/rest/docs/?urls.primaryName=Test', '/rest/docs/?urls.primaryName=Test'],
      ['/rest/docs/static/index.html', '/rest/docs/'],
    ]) {
      const page = await fetch(proxy.url + path);
      expect([page.status, page.url]).to.deep.equal([200, proxy.url + target]);
      for (const [, link] of (await page.text()).matchAll(/(?:src|href)="(.+?)"/g))
        expect(new URL(link, page.url).href).to.include(`${proxy.url}/rest/docs/static/`);
    }
    const document = await fetch(`${proxy.url}/rest/openapi.json`);
    expect(new URL((await document.json()).servers[0].url, document.url).href).to.equal(`${proxy.url}/`);
  });

  for (const [key, value] of [
    ...['localhost:8080', 'https://example.org', '*.example.org', 'bücher.example'].map((name) => ['domain', name]),
    ['path', '/a;b'],
  ]) {
    it(`the cookie ${key} ${value} is refused at the start`, async () => {
      const { message } = await failure(startServer({ rest: { [key]: value } }));
      expect(message).to.include(`The property ${key} of RestfulHandler is "${value}", which no cookie can have.`);
    });
  }
});

describeBrowser("the API's page behind a proxy", (browser) => {
  it('loads and tries a route under the prefix', async () => {
    await using proxy = await behindProxy();
    await using page = await browser().newPage();
    await page.goto(`${proxy.url}/rest/docs`);
    await page.locator('.opblock-summary-path[data-path="/rest/health"]').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    const [answer] = await Promise.all([page.waitForResponse(/health/), page.getByText('Execute').click()]);
    expect([answer.url(), answer.status(), proxy.outside]).to.deep.equal([`${proxy.url}/rest/health`, 200, []]);
  });
});
