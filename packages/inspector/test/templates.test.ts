import { Day, toFlatJson, toFullJson } from '@strolch/model';
import { expect } from 'chai';
import { Article, crateTemplate, Customer, pricesReport, Sale } from './shop.js';
import { describeInspector, REALM, shows } from './support.js';

const ARTICLES = `${REALM}/resources/Article`;
const SALES = `${REALM}/orders/Sale`;
const BIG = '123456789012345678901234.10';

describeInspector(
  'templates with rules',
  (open, shop) => {
    const create = (definition, values) => shop().write((tx) => tx.create(definition, values));
    const stored = async (type: string, id: string, kind?: string) => toFlatJson(await shop().find(type, id, kind));
    const line = (article: string, quantity: number, price = '1.00') => ({ article, quantity, price });
    /** The text below a control: what is asked of it, or what is wrong with it. */
    const hintOf = async (control) =>
      control.page().locator(`[id="${await control.getAttribute('aria-describedby')}"]`);
    const tells = async (control, text: string) => shows(await hintOf(control), [text]);
    const pick = async (control, name: string) => {
      await control.click();
      await control.page().getByRole('listbox').getByRole('option', { name }).click();
    };

    before(() =>
      shop().write(async (tx) => {
        tx.add(crateTemplate());
        tx.add(pricesReport());
        await tx.create(Customer, { id: 'ida', name: 'Ida', login: 'ida' });
        await tx.create(Article, { id: 'tea', name: 'Tea', sku: 'TE-1', price: '4.5', maker: 'ida' });
        await tx.create(Article, { id: 'jam', name: 'Jam', sku: 'JA-1', price: 3, bestBefore: '2027-03-01' });
      }),
    );

    it('makes a form of the template, shows each violation at its field, and creates in one save', async () => {
      const { page, field, button, heading, sees } = await open(`${REALM}/new/resources/Article`);
      await shows(page.locator('.field-head > :first-child'), [
        ...['Name', 'Id', 'SKU*', 'Maker', 'Price*', 'Stock', 'Reorder at', 'Best before', 'Organic', 'Unit'],
        ...['Motto', 'Checked', 'Marks'],
      ]);
      await tells(field('Price'), 'At least 0 CHF');
      await tells(field('Stock'), '0 to 999');
      await tells(field('Motto'), '2 to 10 characters');
      await shows(field('Unit').locator('option'), ['', 'piece', 'kg']);
      const labels = ['Stock', 'Price', 'Reorder at', 'Best before', 'Organic', 'Checked'];
      expect(await Promise.all(labels.map((label) => field(label).inputValue()))).to.deep.equal([
        '5',
        '',
        '',
        '',
        '',
        '',
      ]);

      await field('SKU').fill('TE-1');
      await field('Motto').fill('x');
      await button('Show 1 hidden parameter').click();
      await field('Cost').fill('100.0001');
      await button('Hide 1 hidden parameter').click();
      await button('Create').click();
      await tells(field('SKU'), 'Resource/Article/tea has it already.');
      await tells(field('Price'), 'It is required.');
      await tells(field('Motto'), 'It must have at least 2 characters.');
      await tells(field('Cost'), 'It must be at most 100.');

      await field('SKU').fill('OI-1');
      await field('Motto').fill('');
      await field('Cost').fill('.5');
      await shows(page.getByRole('alert'), ['Not saved. Check Price.']);
      await field('Price').fill('1.005');
      expect(await field('Price').evaluate((input: any) => input.validity.patternMismatch)).to.equal(true);
      await field('Price').fill(BIG.slice(0, -1));
      await field('Organic').selectOption('No');
      await field('Unit').selectOption('kg');
      await pick(field('Marks'), 'fair');
      expect(await field('Price').inputValue()).to.equal(BIG);
      await button('Create').click();
      await sees(/^Created /);
      const id = await field('Id').inputValue();
      await heading(id).waitFor();
      expect(await stored('Article', id)).to.deep.include({
        ...{ name: id, sku: 'OI-1', maker: null, price: BIG, stock: 5, reorderAt: null, bestBefore: null },
        ...{ organic: false, unit: 'kg', motto: null, checked: null, marks: ['fair'], cost: '0.5000' },
      });
      expect(await field('SKU').isEditable(), 'a fixed field that is set').to.equal(false);
      expect(await field('Maker').isEditable(), 'one that is not').to.equal(true);
    });

    it('tells unset from 0, false and 1970 in the form, the table and the history', async () => {
      const zeros = { reorderAt: 0, bestBefore: '1970-01-01', organic: false, checked: new Date(0) };
      await create(Article, { id: 'salt', sku: 'SA-1', price: 0, unit: 'kg', motto: 'Salty', maker: 'ida', ...zeros });
      const { page, field, button, link, row, sees } = await open(ARTICLES);
      const cells = row('SA-1').locator('td:nth-child(n+5):nth-child(-n+9)');
      await shows(cells, ['0.00 CHF', '5', '0', '1 Jan 1970', '']);
      expect(await cells.first().evaluate((cell) => getComputedStyle(cell).textAlign)).to.equal('right');
      expect(await cells.getByLabel('No').count()).to.equal(1);

      await link('salt').click();
      await shows(page.locator('output.fixed'), ['Ida']);
      expect(await field('Checked').inputValue()).to.equal('1970-01-01T01:00');
      for (const label of ['Name', 'Reorder at', 'Best before', 'Motto', 'Checked']) await field(label).fill('');
      for (const label of ['Organic', 'Unit']) await field(label).selectOption('');
      await button('Save').click();
      await sees('No unsaved changes');
      const unset = { reorderAt: null, bestBefore: null, organic: null, unit: null, motto: null, checked: null };
      expect(await stored('Article', 'salt')).to.include({ name: 'salt', ...unset });

      await link('History').click();
      await shows(page.locator('tbody td:last-child'), Array(6).fill('–'));
      await shows(row('Reorder at').locator('td'), ['Reorder at', '0', '–']);
      await link('Article', page.getByLabel('Breadcrumb')).click();
      await shows(cells, ['0.00 CHF', '5', '', '', '']);
      expect(await cells.locator('svg').count()).to.equal(0);
    });

    for (const [timezoneId, id] of [
      ['Pacific/Pago_Pago', 'WE-11'],
      ['Pacific/Kiritimati', 'EA-14'],
    ]) {
      it(`shows and saves the same day in ${timezoneId}`, async () => {
        await create(Article, { id, sku: id, price: 1, bestBefore: '2027-03-01' });
        const { field, button, link, row, sees } = await open(ARTICLES, { timezoneId });
        await sees('1 Mar 2027', row(id));
        await link(id).click();
        expect(await field('Best before').inputValue()).to.equal('2027-03-01');
        await tells(field('Best before'), '1 Jan 1970 or later');
        await field('Best before').fill('2028-01-01');
        await button('Save').click();
        await sees('No unsaved changes');
        expect((await shop().find('Article', id)).get('bestBefore')).to.deep.equal(Day.of('2028-01-01'));
        await link('History').click();
        await shows(row('Best before').locator('td'), ['Best before', '2027-03-01', '2028-01-01']);
      });
    }

    it('shows Decimals, Days and unset values in a report, and orders its chart exactly', async () => {
      await create(Article, { id: 'a', sku: 'AA-1', price: `9${BIG}`, cost: '2.5' });
      await create(Article, { id: 'b', sku: 'AA-2', price: `9${BIG.slice(0, -1)}1`, bestBefore: '2027-03-01' });
      const { page, row } = await open(`${REALM}/reports/prices`);
      await shows(row('AA-1').locator('td'), ['AA-1', '', '2.5000', `9${BIG}`]);
      await shows(row('AA-1').locator('td.number'), ['2.5000', `9${BIG}`]);
      await shows(page.locator('.bars > :nth-child(-n+2) > .clip'), ['AA-2 · 2027-03-01 · –', 'AA-1 · – · 2.5000']);
    });

    it('adds, moves and removes rows, whose violations move with them', async () => {
      const { page, field, button, link, heading, sees } = await open(`${REALM}/new/orders/Sale`);
      await shows(page.locator('.field-head label'), [
        'Name',
        'Id',
        'State',
        'Date',
        'Number',
        'Customer',
        'Lines',
        'Total',
        'Booked',
      ]);
      expect([await field('Number').isEditable(), await field('Number').getAttribute('placeholder')]).to.deep.equal([
        false,
        'Given when saved',
      ]);
      await field('Id').fill('first');
      await pick(field('Customer'), 'Ida');
      await button('Create').click();
      await tells(button('Add a row'), 'It is required.');

      for (let rows = 0; rows < 3; rows++) await button('Add a row').click();
      await pick(field('Article, row 1'), 'Tea');
      await field('Price, row 1').fill('0.1');
      await field('Quantity, row 1').fill('3');
      await field('Price, row 3').fill('-1');
      await button('Create').click();
      await tells(field('Price, row 3'), 'It must be at least 0.');
      await tells(field('Article, row 2'), 'It is required.');
      await button('Remove row 2').click();
      await button('Move row 2 up').click();
      await tells(field('Price, row 1'), 'It must be at least 0.');
      await tells(field('Article, row 2'), '');
      await pick(field('Article, row 1'), 'Jam');
      await field('Price, row 1').fill('0.2');
      await button('Create').click();
      await heading('first').waitFor();
      const lines = [line('jam', 1, '0.20'), line('tea', 3, '0.10')];
      expect(await stored('Sale', 'first', 'Order')).to.deep.include({ number: 'SO-00001', lines, total: '0.50' });
      expect(await field('Number').inputValue()).to.equal('SO-00001');
      await shows(page.locator('form h2'), ['Details']);

      await button('Remove row 1').click();
      await shop().write(async (tx) =>
        tx.update((await tx.get(Sale, 'first')).set('lines', [lines[0], line('tea', 4, '0.10')])),
      );
      await sees('They changed: Total, Lines › 2 › Quantity. A merge puts your Lines in the place of theirs.');
      await button('Merge with my changes').click();
      await button('Save').click();
      await sees('No unsaved changes');
      expect(await field('Total').inputValue()).to.equal('0.30');
      await link('History').click();
      await shows(page.locator('tbody td'), [
        'Total',
        '0.60',
        '0.30',
        'Lines › 1',
        'Article: jam, Quantity: 1, Price: 0.20',
        '–',
        'Lines › 1 › Quantity',
        '4',
        '3',
      ]);
      for (const view of ['JSON', 'XML']) {
        await link(view).click();
        await sees('"lines.1"', field(view));
        expect(await field(view).textContent()).not.to.include('indexKeys');
      }
    });

    it('pages through many rows on a phone, and tells in the notice what has no field', async () => {
      const lines = Array.from({ length: 26 }, (_, at) => line('jam', at + 1));
      await create(Sale, { id: 'long', customer: 'ida', lines });
      const { page, field, button, sees } = await open(`${SALES}/long`, { viewport: { width: 390, height: 800 } });
      await button('Move row 25 down').click();
      await sees('26–26 of 26');
      await field('Price, row 26').fill('-1');
      await button('Previous rows').click();
      await field('Booked').check();
      await button('Save').click();
      await tells(field('Price, row 26'), 'It must be at least 0.');
      await shows(page.getByRole('alert').locator('li'), ['Article jam, stock (“-346”): It must be at least 0.']);
      expect(await page.locator('.page-body').evaluate((body) => body.scrollWidth - body.clientWidth)).to.equal(0);

      await field('Price, row 26').fill('1');
      await field('Booked').uncheck();
      await button('Save').click();
      await sees('No unsaved changes');
      expect((await stored('Sale', 'long', 'Order')).lines).to.deep.equal([
        ...lines.slice(0, 24),
        lines[25],
        lines[24],
      ]);
    });

    it('says what a removal would do, and names what stands in its way', async () => {
      await create(Article, { id: 'oat', sku: 'OA-1', price: 1 });
      await create(Sale, { id: 'oats', customer: 'ida', lines: [line('tea', 1), line('oat', 1)] });
      const { page, button, link, heading, dialog, sees } = await open(`${ARTICLES}/oat`);
      await button('Delete').click();
      await sees('Every row in the Lines of any Sale that has it as Article stands in the way.');
      await button('Delete', dialog).click();
      await sees(/^Sale oats, lines › 2 › article: .*cannot be removed/, dialog);
      await link('Sale oats').click();
      await heading('oats').waitFor();
      await link('Ida').click();
      await heading('Ida').waitFor();
      await button('Delete').click();
      await sees('Every Sale that has it as Customer is deleted too.', page.getByRole('dialog'));
    });

    it('keeps the rules of a template that is edited, and is refused one that is defined in code', async () => {
      const { page, field, button, link, heading, sees } = await open(`${REALM}/resources/Template/Crate`);
      await field('Size').fill('4');
      await button('Save').click();
      await sees('No unsaved changes');
      const expected: any = toFullJson(crateTemplate());
      expected.parameterBags.slots.parameters.size.value = '4';
      expect(toFullJson(await shop().find('Template', 'Crate')).parameterBags).to.deep.equal(expected.parameterBags);

      await link('New Crate').click();
      await field('Id').fill('small');
      await field('Inner width').fill('50');
      await field('Outer width').fill('61');
      await button('Add a row').click();
      await button('Create').click();
      await tells(field('Outer width'), 'It must be at most 60.');
      await field('Outer width').fill('55.5');
      await button('Create').click();
      await heading('small').waitFor();
      const crate = await shop().find('Crate', 'small');
      const values = [
        ['inner', 'width'],
        ['outer', 'width'],
        ['slots.1', 'size'],
      ];
      expect(values.map(([bag, id]) => String(crate.getParameter(bag, id).value))).to.deep.equal(['50.0', '55.5', '4']);

      await page.goto(`${shop().url}/inspector/#${REALM}/resources/Template/Article`);
      await field('Stock').fill('6');
      await button('Save').click();
      await sees('The template Resource/Article is defined in code.', page.getByRole('alert'));
    });
  },
  { templates: [Customer, Article, Sale] },
);
