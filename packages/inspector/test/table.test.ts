import { readFile } from 'node:fs/promises';
import type { Duplex } from 'node:stream';
import { parseModelXml, Resource } from '@strolch/model';
import { expect } from 'chai';
import { signal } from '../../../test-support/helpers.js';
import { describeInspector, PARTS, REALM, shows } from './support.js';
import { part } from './workshop.js';

describeInspector('tables', (open, shop) => {
  it('leads from the realm to a type, and searches, sorts and pages it with an address for each step', async () => {
    const { page, link, button, field, column, sees } = await open('/');
    await page.getByRole('table', { name: 'Recently changed' }).waitFor();
    await link('Part 60', page.getByRole('main')).click();
    await sees('1–50 of 60');
    await button('Next page').click();
    await shows(column(3).first(), ['P-151']);

    await field('Search').fill('fork');
    await shows(column(3), ['P-104', 'P-114', 'P-124', 'P-134', 'P-144', 'P-154']);
    await button('In stock').click();
    await shows(column(4), ['1', '11', '21', '31', '41', '111']);
    await button('In stock').click();
    await shows(column(4), ['111', '41', '31', '21', '11', '1']);

    await page.reload();
    await shows(column(4), ['111', '41', '31', '21', '11', '1']);
    expect(await field('Search').inputValue()).to.equal('fork');
    for (let steps = 0; steps < 3; steps++) await page.goBack();
    await sees('51–60 of 60');
    expect(await field('Search').inputValue()).to.equal('');

    await field('Search').fill('unicycle');
    await sees('Nothing matches “unicycle”.');
  });

  it('shows what others add, change and remove, in the rows and in the counts', async () => {
    const { link, column, sees } = await open(`${PARTS}?q=live`);
    await sees('No matches');
    await sees(/^Live$/);
    await shop().add(part('live', 'Bell', 4));
    await shows(column(4), ['4']);
    await link('Part 61').waitFor();
    await shop().edit('live', (bell) => bell.setInteger('stock', 5));
    await shows(column(4), ['5']);
    await shop().write(async (tx) => tx.remove(await tx.getResourceBy('Part', 'live', true)));
    await sees('No matches');
    await link('Part 60').waitFor();
  });

  it('catches up after its connection was cut', async () => {
    const sockets: Duplex[] = [];
    shop().app.server.on('upgrade', (_, socket) => sockets.push(socket));
    const { page, column, sees } = await open(`${PARTS}?q=P-160`);
    await sees(/^Live$/);
    await page.context().setOffline(true);
    for (const socket of sockets) socket.destroy();
    await sees(/^Polling$/);
    await shop().edit('P-160', (tyre) => tyre.setInteger('stock', 777));
    await page.context().setOffline(false);
    await sees(/^Live$/);
    await shows(column(4), ['777']);
  });

  it('deletes the selected rows after asking, whatever their ids', async () => {
    const bolt = (id: string) => new Resource({ id, name: `Bolt ${id}`, type: 'Bolt' });
    await shop().add(...['a,b', 'a', 'b', 'c/d %'].map(bolt));
    const { field, button, column, dialog, confirm } = await open(`${REALM}/resources/Bolt`);
    await field('Select Bolt a,b').check();
    await field('Select Bolt c/d %').check();
    await button('Delete 2 selected').click();
    await confirm('Cancel');
    expect(await shop().find('Bolt', 'a,b')).to.not.equal(undefined);
    await button('Delete 2 selected').click();
    await button('Delete', dialog).click();
    await shows(column(3), ['a', 'b']);
  });

  it('exports the matches of a search', async () => {
    const { page, button } = await open(`${PARTS}?q=junior%20hub`);
    const [download] = await Promise.all([page.waitForEvent('download'), button('Export matches').click()]);
    expect(download.suggestedFilename()).to.equal('Part.xml');
    expect(parseModelXml(await readFile(await download.path(), 'utf8')).map(({ id }) => id)).to.deep.equal(['P-136']);
  });

  it('has a state for loading, for a failure, and for an address that leads nowhere', async () => {
    const { page, link, button, sees } = await open('/nowhere');
    await sees('The inspector has no page at this address.');
    await sees(/^Live$/);
    const failing = signal();
    await page.route('**/orders/Purchase?*', (route) => failing.then(() => route.abort()));
    await link('Purchase 6', page.getByRole('navigation', { name: 'Main' })).click();
    await page.getByRole('status', { name: 'Loading' }).waitFor();
    failing.send();
    await sees('The agent does not answer.');
    await button('Try again').focus();
    // A refresh in the background may get there first, and take the button away.
    await page.unrouteAll({ behavior: 'ignoreErrors' });
    await page.keyboard.press('Enter');
    await sees('1–6 of 6');

    await page.goto(`${shop().url}/inspector/#/realms/elsewhere`);
    await sees('no realm “elsewhere”');
    await page.goto(`${shop().url}/inspector/#${PARTS}?offset=5000`);
    await sees('51–60 of 60');
  });
});

describeInspector(
  'several realms',
  (open, shop) => {
    it('switches between them, and follows the one that is shown', async () => {
      const { page, field, link, heading, sees } = await open(PARTS);
      await sees('1–50 of 60');
      await field('Realm').selectOption('branch');
      await heading('branch').waitFor();
      await sees('No resources yet');
      const { runtime } = shop();
      await runtime.getRealm('branch').transaction(await runtime.login('other'), (tx) => tx.add(part('only')));
      await link('Part 1', page.getByRole('navigation', { name: 'Main' })).waitFor();
      await page.goBack();
      await link('Part 60').waitFor();
    });
  },
  { realm: { realms: 'defaultRealm, branch', 'dataStoreMode.branch': 'EMPTY' } },
);
