import { expect } from 'chai';
import { describeInspector, PARTS, shows } from './support.js';

describeInspector('filters', (open) => {
  it('takes the search box as a filter, shows a mistake in it, and keeps it in the address', async () => {
    const { page, field, column, sees } = await open(PARTS);
    await field('As a filter').click();
    await field('Search').fill('stok > 100');
    await sees('line 1, column 1: Part has no field "stok". Did you mean "stock"?', page.getByRole('alert'));
    await field('Search').fill("name ~ 'fork' and stock > 100");
    await shows(column(4), ['111']);
    await page.reload();
    await shows(column(4), ['111']);
    expect(await field('As a filter').isChecked()).to.equal(true);
  });
});
