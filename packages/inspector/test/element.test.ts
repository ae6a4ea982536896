import { Resource } from '@strolch/model';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { describeInspector, PARTS, REALM, shows } from './support.js';
import { part } from './workshop.js';

describeInspector('an element', (open, shop) => {
  it('edits a value of every type exactly, and leaves the others alone', async () => {
    const { page, field, button, sees } = await open(`${PARTS}/P-101`);
    const values = {
      'In stock': '010',
      Weight: '0.30000000000000004',
      Shelf: ' Ü 7 ',
      'Lead time': 'P1M2DT3H',
      Barcode: '9007199254740993',
      'Last checked': '2025-07-01T12:30:15',
      Notes: 'one\ntwo',
    };
    for (const [label, value] of Object.entries(values)) await field(label).fill(value);
    await field('On sale').uncheck();
    await button('Remove alloy').click();
    const items = { Tags: 'a, b; c', Sizes: '026', Ratios: '2.5', Batches: '-9223372036854775808' };
    for (const [label, item] of Object.entries(items)) await field(label).fill(item);
    await page.keyboard.press('Control+s');
    await sees('Saved Brake lever, city');

    const stored = await shop().find('Part', 'P-101');
    const { parameters } = stored.getParameterBag('parameters');
    expect(
      Object.fromEntries(parameters.map(({ id, value }) => [id, id === 'leadTime' ? String(value) : value])),
    ).to.deep.equal({
      ...{
        stock: 10,
        weight: 0.1 + 0.2,
        active: false,
        shelf: ' Ü 7 ',
        tags: ['city', 'a, b; c'],
        leadTime: 'P1M2DT3H',
      },
      ...{ barcode: 9007199254740993n, checked: new Date('2025-07-01T10:30:15Z'), sizes: [26], ratios: [2.5] },
      ...{ batches: [-(2n ** 63n)], notes: 'one\ntwo', margin: 0.3 },
    });
    expect(stored.version).to.include({ version: 1, updatedBy: 'admin' });
  });

  it('shows a refused value at its field, and asks before the edit is lost', async () => {
    const { page, field, button, link, heading, confirm } = await open(`${PARTS}/P-102`);
    await field('Lead time').fill('PT1MS');
    await button('Save').click();
    await page.locator('.field', { hasText: 'Lead time' }).getByText('Write PT0.001S').waitFor();
    await link('Overview').click();
    await confirm('Keep editing');
    expect(await field('Lead time').inputValue()).to.equal('PT1MS');
    await link('Overview').click();
    await confirm('Leave');
    await heading('defaultRealm').waitFor();
    expect((await shop().find('Part', 'P-102')).version.version).to.equal(0);
  });

  it('picks relations by name, links them, and marks one that dangles', async () => {
    await shop().edit('P-103', (crankset) => crankset.setRelationIds('alternatives', ['gone']));
    const { page, field, button, link, heading, sees } = await open(`${PARTS}/P-103`);
    await sees('gone (missing)');
    await field('Supplier').fill('bear');
    await shows(page.getByRole('option'), ['Baltic Bearings baltic']);
    await page.keyboard.press('Enter');
    await field('Alternatives').click();
    await page.getByRole('option', { name: 'Alpine' }).click();
    await button('Remove gone').click();
    await button('Save').click();
    await sees('No unsaved changes');
    const stored = await shop().find('Part', 'P-103');
    expect([stored.getRelationId('supplier'), stored.getRelationIds('alternatives')]).to.deep.equal([
      'baltic',
      ['alpine'],
    ]);
    await link('Baltic Bearings').click();
    await heading('Baltic Bearings').waitFor();
  });

  it('follows the changes of others, and when someone saves first says so and merges', async () => {
    const { field, button, sees } = await open(`${PARTS}/P-104`);
    await sees(/^Live$/);
    await shop().edit('P-104', (fork) => fork.setString('shelf', 'Z1'));
    await eventually(async () => (await field('Shelf').inputValue()) === 'Z1');

    await field('In stock').fill('3');
    await shop().edit('P-104', (fork) => fork.setString('shelf', 'Z2'));
    await sees(/Someone else saved first\. other changed .* They changed: Shelf\./);
    await button('Merge with my changes').click();
    await button('Save').click();
    await sees('No unsaved changes');
    const stored = await shop().find('Part', 'P-104');
    expect([stored.getInteger('stock'), stored.getString('shelf')]).to.deep.equal([3, 'Z2']);
  });

  it('shows and edits the JSON and the XML', async () => {
    const { page, field, button, link, sees } = await open(`${PARTS}/P-105?tab=json`);
    const rewrite = async (format: string, from: string, to: string) => {
      if ((await button('Edit').or(button('Save')).textContent()) !== 'Save') await button('Edit').click();
      await field(format).fill((await field(format).inputValue()).replace(from, to));
      await button('Save').click();
    };
    await sees('"Handlebar, city"');
    await rewrite('JSON', 'Handlebar, city', 'Bar');
    await sees('Saved Bar');
    await link('XML').click();
    await sees('<Resource');
    await rewrite('XML', 'Value="28"', 'Value="many"');
    await sees(/"many" is not an Integer/);
    await rewrite('XML', 'Value="many"', 'Value="29"');
    await sees('"29"', page.locator('pre'));
    const stored = await shop().find('Part', 'P-105');
    expect([stored.name, stored.getInteger('stock')]).to.deep.equal(['Bar', 29]);
  });

  it('creates from the template, compares versions, reverts, deletes and brings back', async () => {
    const { page, field, button, link, heading, row, dialog, confirm, sees } = await open(PARTS);
    await link('New Part').click();
    await field('Name').fill('Bell');
    await field('Id').fill('P-101');
    await button('Create').click();
    await sees(/exists/, page.getByRole('alert'));
    await field('Id').fill('bell');
    await button('Create').click();
    await heading('Bell').waitFor();
    expect((await shop().find('Part', 'bell')).getDouble('margin')).to.equal(0.3);

    await shop().edit('bell', (bell) => bell.setInteger('stock', 8));
    await link('History').click();
    await heading('Changes in version 1').waitFor();
    await shows(page.locator('tbody td'), ['In stock', '1', '8']);
    await link(/^Version 0/).click();
    await heading('Changes in version 0').waitFor();
    await button('Revert to this version').click();
    await button('Revert', dialog).click();
    await heading('Changes in version 2').waitFor();
    await shows(row('In stock').locator('ins'), ['1']);

    await link('Form').click();
    await button('Delete').click();
    await confirm('Delete');
    await heading('Part').waitFor();
    expect(await shop().find('Part', 'bell')).to.equal(undefined);
    await page.goBack();
    await link('Look in the history').click();
    await link(/^Version 1/).click();
    await heading('Changes in version 1').waitFor();
    await button('Revert to this version').click();
    await button('Revert', dialog).click();
    await heading('Changes in version 4').waitFor();
    expect((await shop().find('Part', 'bell')).getInteger('stock')).to.equal(8);
  });

  it('draws timed states as steps', async () => {
    const { page, sees } = await open(`${REALM}/resources/Machine/booth?tab=states`);
    const chart = page.getByRole('img', { name: 'Temperature over time' });
    const line = (await chart.locator('.line').getAttribute('d'))!;
    expect(line).to.match(/^M[\d.]+,[\d.]+(H[\d.]+V[\d.]+){6}H[\d.]+$/);
    const heights = [...line.matchAll(/[,V]([\d.]+)/g)].map((match) => Number(match[1]));
    expect(heights.indexOf(Math.min(...heights)), 'the hottest hour').to.equal(4);
    await chart.hover({ position: { x: 50, y: 50 } });
    await sees('20.0 °C from 1 May 2025, 10:00:00');
    await page.getByRole('img', { name: 'Door open over time' }).waitFor();
  });

  it('keeps markup as text, and opens any id or type', async () => {
    const name = '<img src=x onerror="document.title=1">';
    const ids = ['a/b', '50%', '%2F', 'grün und blau', '..', 'xml', 'b64_YQ', 'a?b#c', '__proto__', name];
    const type = 'Odd/Type %';
    await shop().add(...ids.map((id) => new Resource({ id, name: `${name} ${id}`, type }).setString(name, id)));
    await shop().add(part('odd', name).setRelations('odd', [{ objectType: 'Resource', type, id: name }]));
    const { page, link, field, button, heading, sees } = await open(`${PARTS}/odd`);
    await link(`${name} ${name}`).waitFor();
    await link(`${type} 10`).click();
    for (const id of ids) {
      await link(`${name} ${id}`).click();
      expect(await field(name).inputValue()).to.equal(id);
      await page.goBack();
    }
    await link(`${name} %2F`).click();
    await field(name).fill(name);
    await button('Save').click();
    await sees(`Saved ${name}`);
    await page.reload();
    await heading(`${name} %2F`).waitFor();
    for (const [view, text] of [
      ['History', name],
      ['JSON', '<img src=x'],
      ['XML', '&lt;img src=x'],
    ]) {
      await link(view).click();
      await sees(text, page.locator('.page-body'));
      expect(await page.locator('img[src=x]').count()).to.equal(0);
    }
    expect((await shop().find(type, '%2F')).getString(name)).to.equal(name);
  });
});
