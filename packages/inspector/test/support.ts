import { RealmHandler } from '@strolch/agent';
import { ExecutionHandler } from '@strolch/execution';
import { INSPECTOR_ROOT } from '@strolch/inspector';
import { SimulatedMailHandler } from '@strolch/mail';
import { createServer, staticSite } from '@strolch/rest';
import { controlRoutes } from '@strolch/rest/control';
import { reportRoutes } from '@strolch/rest/reports';
import { OperationsLog, ServiceHandler, StrolchJobsHandler } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import type { BrowserContext, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { describeBrowser } from '../../../test-support/browser.js';
import { eventually } from '../../../test-support/helpers.js';
import { workshop } from './workshop.js';

const each = (verbs: string[], nouns: string[]) => verbs.flatMap((verb) => nouns.map((noun) => verb + noun));
const EVERYTHING = Object.fromEntries(
  [
    ...['Service', 'Search', 'Inspector', 'Agent', 'Job', 'OperationsLog', 'Report', 'GetSession', 'InvalidateSession'],
    ...['RequirePasswordChange', 'PrivilegeAction', 'PrivilegeAddRoleToUser', 'PrivilegeRemoveRoleFromUser'],
    'li.strolch.execution.service.SetExecutionHandlerStateService',
    ...each(['Get', 'Add', 'Update', 'Remove'], ['Resource', 'Order', 'Activity']),
    ...each(['PrivilegeGet', 'PrivilegeAdd', 'PrivilegeModify', 'PrivilegeRemove'], ['User', 'Role', 'Group']),
    ...each(['PrivilegeSetUser'], ['Password', 'Locale', 'State']),
  ].map((name) => [name, true as const]),
);

/** The workshop's agent with the inspector. A bare one has none of the optional parts. Passwords are the usernames. */
export async function startWorkshop({
  bare = false,
  realm = {} as any,
  components = [] as any[],
  templates = undefined as any,
} = {}) {
  const user = (username: string, role: string) => ({
    ...{ username, password: username, roles: [role], firstname: username, lastname: 'Test' },
    properties: { email: `${username}@example.org`, realm: realm.realms ?? 'defaultRealm' },
  });
  const optional = [ExecutionHandler, StrolchJobsHandler, OperationsLog, SimulatedMailHandler];
  const runtime = await RuntimeMock.start({
    applicationName: 'Workshop',
    templates,
    privileges: {
      users: [user('admin', 'Admin'), user('other', 'Admin'), user('guest', 'Guest')],
      roles: { Admin: EVERYTHING, Guest: { PrivilegeSetUserPassword: true, Service: true } },
    },
    components: [
      {
        impl: RealmHandler,
        properties: { dataStoreMode: 'EMPTY', enableVersioning: !bare, enableObserverUpdates: !bare, ...realm },
      },
      ServiceHandler,
      ...(bare ? [] : optional),
      ...components,
    ],
  });
  const app = await createServer(runtime.agent, { forceCloseConnections: true });
  await app.register(staticSite, { root: INSPECTOR_ROOT, prefix: '/inspector' });
  if (!bare)
    for (const routes of [controlRoutes, reportRoutes]) await app.register(routes, { prefix: '/rest/strolch' });
  const url = await app.listen({ port: 0, host: '127.0.0.1' });

  const other = await runtime.login('other');
  /** As the user `other`. */
  const write = (work) => runtime.getRealm('defaultRealm').transaction(other, work);
  const add = (...elements) => write((tx) => elements.forEach((element) => tx.add(element)));
  const find = (type: string, id: string, kind: any = 'Resource'): Promise<any> =>
    runtime.getRealm('defaultRealm').read(other, (tx) => tx.getBy(kind, type, id));
  const edit = (id: string, change) => write(async (tx) => tx.update(change(await tx.getResourceBy('Part', id, true))));
  await add(...workshop());
  return { runtime, app, url, write, add, find, edit, close: () => app.close().then(() => runtime.destroy()) };
}

export type Workshop = Awaited<ReturnType<typeof startWorkshop>>;

export const REALM = '/realms/defaultRealm';
export const PARTS = `${REALM}/resources/Part`;

/** A page of the inspector, and ways to find what a user sees on it. */
export function userOf(page: Page) {
  const role =
    (kind: any) =>
    (name: string | RegExp, within: Page | Locator = page) =>
      within.getByRole(kind, { name, exact: true });
  const [button, link] = [role('button'), role('link')];
  const dialog = page.getByRole('dialog');
  return {
    ...{ page, button, link, dialog },
    heading: role('heading'),
    field: (label: string, within: Page | Locator = page) => within.getByLabel(label, { exact: true }),
    row: (text: string) => page.locator('tbody tr', { hasText: text }),
    /** The cells of one column, counted from 1. */
    column: (number: number) => page.locator(`tbody td:nth-child(${number})`),
    sees: (text: string | RegExp, within: Page | Locator = page) => within.getByText(text).first().waitFor(),
    /** Presses a dialog's button, and waits for the dialog to go. */
    confirm: (verb: string) =>
      button(verb, dialog)
        .click()
        .then(() => dialog.waitFor({ state: 'detached' })),
  };
}

/** Waits until the texts of all that the locator matches are these. */
export async function shows(locator: Locator, texts: string[]): Promise<void> {
  let seen: string[] = [];
  const matches = async () => JSON.stringify((seen = await locator.allTextContents())) === JSON.stringify(texts);
  await eventually(matches).catch(() => expect(seen).to.deep.equal(texts));
}

type Visitor = BrowserContextOptions & { as?: string | null };
type Open = (path: string, visitor?: Visitor) => Promise<ReturnType<typeof userOf>>;

/** A suite on one workshop. Each test also fails on a script error, a breach of the CSP, or a request to elsewhere. */
export function describeInspector(title: string, suite: (open: Open, shop: () => Workshop) => void, setup = {}): void {
  describeBrowser(`the inspector: ${title}`, (browser) => {
    let shop: Workshop;
    let shared: BrowserContext;
    const faults: string[] = [];
    const newContext = async ({ as = 'admin', ...options }: Visitor = {}) => {
      const context = await browser().newContext({
        locale: 'en-GB',
        timezoneId: 'Europe/Zurich',
        reducedMotion: 'reduce',
        ...options,
      });
      if (as) {
        const value = (await shop.runtime.login(as)).authToken;
        await context.addCookies([{ name: 'strolch.authorization', value, url: shop.url, httpOnly: true }]);
      }
      return context;
    };
    before(async () => {
      shop = await startWorkshop(setup);
      shared = await newContext();
      // With its last page a full Chromium would close the window, which is slow to open.
      await shared.newPage();
    });
    after(() => shop?.close());
    afterEach(async () => {
      for (const context of browser().contexts()) if (context !== shared) await context.close();
      for (const page of shared.pages().slice(1)) await page.close();
      expect(faults.splice(0)).to.deep.equal([]);
    });

    const open: Open = async (path, visitor) => {
      // A new profile would compile the app anew.
      const context = visitor ? await newContext(visitor) : shared;
      const page = await context.newPage();
      page.on('pageerror', (error) => faults.push(String(error.stack)));
      page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
      page.on(
        'request',
        (request) =>
          request.url().includes(shop.url) || request.url().startsWith('data:') || faults.push(request.url()),
      );
      await page.goto(`${shop.url}/inspector/#${path}`);
      return userOf(page);
    };
    suite(open, () => shop);
  });
}
