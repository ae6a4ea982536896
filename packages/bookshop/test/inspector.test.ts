import { expect } from 'chai';
import { describeBrowser } from '../../../test-support/browser.js';
import { buy, openShop, PASSWORD, stockOf } from './support.js';

describeBrowser('the inspector of the bookshop', (browser) => {
  it('lets the admin restock a book and open every page, without a refusal', async () => {
    await using shop = await openShop();
    await buy(shop.jill, { frankenstein: 2 });
    const page = await browser().newPage();
    const link = (name: string | RegExp) => page.getByRole('link', { name, exact: true }).first();
    await page.goto(`${shop.url}/inspector`);
    await page.getByLabel('Username').fill('admin');
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('response', (response) => response.ok() || faults.push(`${response.status()} ${response.url()}`));
    await page.getByLabel('Password').fill(PASSWORD);
    await page.keyboard.press('Enter');
    await page.getByText('Live', { exact: true }).waitFor();

    await link(/^Book \d+$/).click();
    await page.getByLabel('Search').fill('emma');
    await page.getByText('1–1 of 1').waitFor();
    await link('Emma').click();
    await page.getByRole('spinbutton').fill('42');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByText('Saved Emma').waitFor();
    expect(await stockOf(shop.admin, 'emma')).to.equal(42);
    await link('History').click();
    await page.getByRole('table', { name: 'Changes' }).getByText('42').waitFor();

    await link('Reports').click();
    await link(/^Copies sold per book/).click();
    await page.getByRole('figure').getByText('Frankenstein').waitFor();
    for (const name of ['Execution', 'Operations log', 'Users', 'Roles', 'Sessions', 'Jobs', 'Components']) {
      await link(name).click();
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      await page.locator('.card').first().waitFor();
    }
    await page.close();
    expect(faults).to.deep.equal([]);
  });
});
