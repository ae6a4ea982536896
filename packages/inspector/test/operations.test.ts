import { readFile } from 'node:fs/promises';
import { setActionState } from '@strolch/execution';
import { parseModelXml, toModelXml } from '@strolch/model';
import { defineJob, OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { signal } from '../../../test-support/helpers.js';
import { describeInspector, PARTS, REALM, shows } from './support.js';
import { build, part } from './workshop.js';

describeInspector('running a realm', (open, shop) => {
  it('starts, stops, resumes and retries an activity, and shows it as a live tree and timeline', async () => {
    const { page, button, row, column, sees } = await open(`${REALM}/activities/Build/city`);
    const states = (...expected: string[]) => shows(column(2), expected);
    await button('Start').click();
    await row('Weld the frame').getByRole('img').waitFor();
    await button('Stop').click();
    await shows(row('Weld the frame').locator('.badge'), ['Stopped']);
    await button('Resume Weld the frame').click();
    await button('Stop Weld the frame').waitFor();
    await button('Finish Weld the frame').click();
    await states('Execution', 'Executed', 'Execution', 'Execution', 'Execution');

    await shop().write((tx) => setActionState(tx, 'Activity/Build/city/finish/booth', 'Error', 'Out of paint'));
    await states('Error', 'Executed', 'Error', 'Error', 'Execution');
    await sees('Out of paint');
    await button('Retry').click();
    await states('Execution', 'Executed', 'Execution', 'Execution', 'Execution');
    const [weld, paint] = await Promise.all(['Weld', 'Paint'].map((step) => row(step).getByRole('img').boundingBox()));
    expect(paint!.x).to.be.above(weld!.x);

    await button('Steps of Finishing').click();
    await row('Paint').waitFor({ state: 'detached' });
    await sees('1 of 3 done', page.getByRole('main'));
  });

  it('lists what is being executed, pauses it, and withdraws an activity', async () => {
    await shop().add(build('cargo'));
    const { button, link, row, confirm, sees } = await open(`${REALM}/activities/Build/cargo`);
    await button('Start').click();
    await button('Stop').waitFor();
    await link('Execution').click();
    await sees('Weld the frame', row('Build cargo'));
    await button('Pause').click();
    await sees(/^Paused$/);
    await button('Run').click();
    await button('Withdraw', row('Build cargo')).click();
    await confirm('Withdraw');
    await row('Build cargo').waitFor({ state: 'detached' });
  });

  it('filters a report by facet and date, charts it, and downloads what it shows', async () => {
    const { page, link, field, button, column } = await open(`${REALM}/reports`);
    await link(/^Units bought per supplier/).click();
    await shows(column(2), ['40', '22', '13']);
    const chart = page.getByRole('figure', { name: 'Chart of Units' });
    const widths = await chart
      .locator('.bar')
      .evaluateAll((bars) => bars.map((bar: any) => parseFloat(bar.style.width)));
    expect(widths).to.deep.equal([100, 55, 32.5]);

    await field('To').fill('2025-05-03');
    await shows(column(2), ['10', '20', '5']);
    await field('Supplier').click();
    await page.getByRole('option', { name: 'Baltic' }).click();
    await shows(column(2), ['20']);
    await page.reload();
    await shows(chart, ['Baltic Bearings20']);
    const [download] = await Promise.all([page.waitForEvent('download'), button('CSV').click()]);
    const lines = (await readFile(await download.path(), 'utf8')).trim().split(/\r?\n/);
    expect(lines).to.deep.equal(['supplier;units;orders', 'Baltic Bearings;20;1']);
  });

  it('imports a file as it was saved, all or nothing, and exports a kind', async () => {
    const { page, field, button, sees } = await open(`${REALM}/transfer`);
    const send = async (buffer: Buffer) => {
      await field('Model file').setInputFiles({ name: 'parts.xml', mimeType: 'text/xml', buffer });
      await button('Import').click();
    };
    const xml = toModelXml([part('new', 'Schutzblech, grün'), part('P-101', 'Lever', 12345)]);
    await send(Buffer.from(xml.replace('12345', 'many')));
    await sees(/line \d+.*"many"/i);
    expect(await shop().find('Part', 'new')).to.equal(undefined);

    const held = signal();
    await page.route('**/import?*', (route) => held.then(() => route.continue()), { times: 1 });
    await send(Buffer.from(`\ufeff${xml.replace('UTF-8', 'UTF-16').replaceAll('\n', '\r\n')}`, 'utf16le'));
    await page.getByRole('progressbar').waitFor();
    held.send();
    await sees('1 added, 0 replaced, 1 kept');
    expect((await shop().find('Part', 'new')).name).to.equal('Schutzblech, grün');
    await field('If elements exist already').selectOption('replace');
    await button('Import').click();
    await sees('0 added, 2 replaced, 0 kept');

    const [download] = await Promise.all([page.waitForEvent('download'), button('Orders').click()]);
    expect(parseModelXml(await readFile(await download.path(), 'utf8'))).to.have.length(6);
  });

  it('runs and unschedules a job', async () => {
    let runs = 0;
    const job = defineJob({ name: 'Count the stock', run: async () => void runs++ });
    shop().runtime.getComponent(StrolchJobsHandler).register(job, { cron: '0 3 1 1 *' });
    const { button, row } = await open('/jobs');
    await button('Run now', row('Count the stock')).click();
    await shows(row('Count the stock').locator('.number'), ['1']);
    expect(runs).to.equal(1);
    await button('Unschedule', row('Count the stock')).click();
    await button('Schedule', row('Count the stock')).waitFor();
  });

  it('filters the operations log, whose messages lead to their elements', async () => {
    const log = shop().runtime.getComponent(OperationsLog);
    log.addMessage({ severity: 'Info', locator: 'Resource/Part/P-102', message: 'Shelf refilled' });
    log.addMessage({ severity: 'Error', locator: 'Resource/Part/P-103', message: 'Shelf <b>collapsed</b>' });
    const { page, field, link, column } = await open(`${REALM}/log?q=shelf`);
    await shows(column(3), ['Shelf <b>collapsed</b>', 'Shelf refilled']);
    await field('At least').selectOption('Warning');
    await shows(column(3), ['Shelf <b>collapsed</b>']);
    await link('Resource/Part/P-103').click();
    await page.waitForURL(`**/#${PARTS}/P-103`);
  });

  it('shows the components with their properties', async () => {
    const { page, sees } = await open('/components');
    const card = page.locator('.card', { has: page.getByRole('heading', { name: 'RealmHandler' }) });
    await sees('Started', card);
    await sees('EMPTY', card);
  });
});

describeInspector(
  'an agent without the optional parts',
  (open, shop) => {
    it('says which part is missing', async () => {
      const { link, sees } = await open(`${REALM}/activities/Build/city`);
      await sees('This agent has no execution handler');
      await sees('Weld the frame');
      await link('History').click();
      await sees('This realm keeps no history');
      const missing = {
        Execution: 'execution handler',
        Reports: 'reports',
        'Operations log': 'operations log',
        Jobs: 'jobs handler',
      };
      for (const [entry, what] of Object.entries(missing)) {
        await link(entry).click();
        await sees(`This agent has no ${what}`);
      }
    });

    it('refuses to save over a change that it has not heard of', async () => {
      const { field, button, sees } = await open(`${PARTS}/P-101`);
      await field('In stock').fill('3');
      await shop().edit('P-101', (lever) => lever.setInteger('stock', 9));
      await button('Save').click();
      await sees('Someone else saved first');
      expect((await shop().find('Part', 'P-101')).getInteger('stock')).to.equal(9);
      await button('Discard').click();
      expect(await field('In stock').inputValue()).to.equal('9');
    });

    it('polls in place of pushes', async () => {
      const { page, column } = await open(`${PARTS}?q=P-102`, { as: 'admin' });
      await page.clock.install();
      await page.reload();
      await shows(column(4), ['37']);
      await shop().edit('P-102', (chain) => chain.setInteger('stock', 38));
      await page.clock.fastForward(5000);
      await shows(column(4), ['38']);
    });
  },
  { bare: true },
);
