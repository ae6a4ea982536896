import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { describeBrowser } from '../../../test-support/browser.js';
import { eventually } from '../../../test-support/helpers.js';
import { buy, openShop, PASSWORD } from './support.js';

describeBrowser('the shop page', (browser) => {
  let shop: Awaited<ReturnType<typeof openShop>>;
  let page: Awaited<ReturnType<ReturnType<typeof browser>['newPage']>>;
  let faults: string[];

  beforeEach(async () => {
    [shop, page, faults] = [await openShop({ clock: new ManualClock() }), await browser().newPage(), []];
    page.on('pageerror', ({ message }) => faults.push(message));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    await page.goto(shop.url);
  });
  afterEach(async () => {
    await page.close();
    await shop.close();
    expect(faults).to.deep.equal([]);
  });

  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const sees = (text: string) => page.getByText(text, { exact: true }).waitFor();
  const logIn = async (username: string, password = PASSWORD) => {
    await page.getByLabel('Username').fill(username);
    await page.getByLabel('Password').fill(password);
    await page.keyboard.press('Enter');
  };

  it('takes a customer from the login to an order that is sent', async () => {
    await logIn('jill', 'wrong');
    await page
      .getByRole('alert')
      .getByText(/password/)
      .waitFor();
    await logIn('jill');
    await sees('36 books');
    await button('Show more books').click();
    await eventually(async () => (await page.locator('.book').count()) === 24);
    await page.getByRole('searchbox').fill('austen matchmaker');
    await sees('1 book');
    await button('Add Emma to the cart').click({ clickCount: 3 });
    await sees('Order 3 books');
    await button('One less of Emma').click();
    await button('Order 2 books').dblclick();
    await sees('Your cart is empty.');
    for (const step of ['Check the order', 'Fetch 2 × Emma', 'Pack the parcel', 'Send it']) {
      await page.locator('[aria-current=step]', { hasText: step }).waitFor();
      await shop.runtime.advance(1000);
    }
    await sees('Sent');
    await sees('8 in stock');
    expect([await page.locator('.order').count(), await page.getByRole('alert').count()]).to.deep.equal([1, 0]);

    await page.reload();
    await sees('Sent');
    await button('Log out').click();
    await button('Log in').waitFor();
  });

  it("says why a checkout or an account is refused, and shows users' text as text", async () => {
    const name = '<img src=x> & <b>bold</b>';
    const { id } = (await shop.admin('POST', '/rest/books', { name, description: '<i>x</i>', quantity: 1 })).body.data;
    await logIn('jill');
    await page.getByRole('searchbox').fill('<b>');
    await button(`Add ${name} to the cart`).click();
    await buy(shop.admin, { [id]: 1 });
    await button('Order 1 book').click();
    await sees(`${name} is sold out.`);
    expect(await page.locator('main').locator('img, b, i').count()).to.equal(0);

    await button('Account').click();
    await page.getByLabel('City').fill('Zürich');
    await page.getByLabel('E-mail').fill('jill');
    await button('Save').click();
    await page.getByText('Give one address').waitFor();
    await page.locator(':focus').fill('jill@example.net');
    await button('Save').click();
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    expect((await shop.jill('GET', '/rest/account')).body.data).to.include({
      city: 'Zürich',
      email: 'jill@example.net',
    });
  });

  it("does not show one user's account to the next", async () => {
    for (const username of ['jill', 'admin'] as const) {
      await shop[username]('PUT', '/rest/account', { city: `Home of ${username}` });
      await logIn(username);
      await button('Account').click();
      await page.getByRole('dialog').waitFor();
      expect(await page.getByLabel('City').inputValue()).to.equal(`Home of ${username}`);
      await button('Cancel').click();
      await Promise.all([page.waitForEvent('load'), button('Log out').click()]);
    }
  });

  it('asks for a new login when the session has expired', async () => {
    await logIn('admin');
    await page.getByRole('link', { name: 'Inspector' }).waitFor();
    await sees('36 books');
    await sees('Your cart is empty.');
    await sees('Order a book, and watch its delivery here.');
    await shop.runtime.advance(3_600_000);
    await button('Show more books').click();
    await button('Log in').waitFor();
  });
});
