import { MailHandler, type SimulatedMailHandler } from '@strolch/mail';
import { expect } from 'chai';
import { eventually, failure } from '../../../test-support/helpers.js';
import { describeInspector, PARTS, REALM, shows } from './support.js';

describeInspector('users', (open, shop) => {
  it('logs in at a bookmark, edits by keyboard alone, and logs out', async () => {
    const { page, field, button, heading, column, sees } = await open(PARTS, { as: null });
    const { keyboard } = page;
    await field('Username').waitFor();
    await keyboard.type('admin');
    await keyboard.press('Tab');
    await keyboard.type('wrong\n');
    await page.getByRole('alert').waitFor();
    await keyboard.press('Control+a');
    await keyboard.type('admin\n');
    await sees('1–50 of 60');
    expect(await page.evaluate('document.cookie + JSON.stringify([localStorage, sessionStorage])')).to.not.include(
      'authorization=',
    );

    const tabTo = async (name: string) => {
      const focused = `(document.activeElement.labels?.[0] ?? document.activeElement).textContent === ${JSON.stringify(name)}`;
      for (let presses = 0; !(await page.evaluate(focused)); presses++) {
        expect(presses, `Tab does not reach ${name}`).to.be.below(30);
        await keyboard.press('Tab');
      }
    };
    await keyboard.type('/saddle c');
    await shows(column(2).nth(1), ['Saddle, cargo']);
    await tabTo('Saddle, city');
    await keyboard.press('ArrowDown');
    await keyboard.press('Enter');
    await field('In stock').waitFor();
    await tabTo('In stock');
    await keyboard.type('7\n');
    await sees('Saved Saddle, cargo');
    expect((await shop().find('Part', 'P-119')).getInteger('stock')).to.equal(7);

    await button('Log out').press('Enter');
    await heading('Log in').waitFor();
  });

  it('keeps unsaved work when the session is ended', async () => {
    const editor = await open(`${PARTS}/P-101`, { as: 'guest' });
    await editor.sees('You may not see this');

    const { field, button, dialog, sees } = await open(`${PARTS}/P-101`, { as: 'other' });
    await field('Shelf').fill('Attic');
    await sees(/^Live$/);
    const admin = await open('/sessions?q=other');
    await shows(admin.column(1), ['other', 'other']);
    await admin.button('End').last().click();
    await admin.confirm('End session');

    await button('Save').dispatchEvent('click');
    await field('Password', dialog).fill('other');
    await button('Log in', dialog).click();
    await button('Save').click();
    await sees('Saved Brake lever');
    expect((await shop().find('Part', 'P-101')).getString('shelf')).to.equal('Attic');
  });

  it('resets a forgotten password with a mailed code', async () => {
    const { field, button, sees } = await open('/', { as: null });
    await button('Forgot your password?').click();
    await field('Username').fill('guest');
    await button('Send a code').click();
    const mail = shop().runtime.getComponent(MailHandler) as SimulatedMailHandler;
    await eventually(() => mail.sent.length > 0);
    await field('Code').fill(/code is (\S+)\./.exec(mail.sent[0].text)![1]);
    await button('Continue').click();
    await field('New password').fill('grün-und-lang-7');
    await button('Set password').click();
    await button('Log out').waitFor();
    await sees('You may not see this');
    expect((await shop().runtime.login('guest', 'grün-und-lang-7')).username).to.equal('guest');
  });

  it('makes a role and a user with it, changes both, and deletes them', async () => {
    const { runtime } = shop();
    const { field, button, link, row, dialog, confirm, sees } = await open('/roles');
    await button('New role').click();
    await field('Name', dialog).fill('Clerk/Ü');
    await button('Add a privilege').click();
    await field('Privilege').fill('Inspector');
    await field('Allow').fill('getAgentOverview');
    await confirm('Save');

    await link('Users').click();
    await button('New user').click();
    const user = { Username: 'zoë', Password: 'first-pass-1', 'First name': 'Zoë', 'Last name': '<i>Test</i>' };
    for (const [label, text] of Object.entries(user)) await field(label, dialog).fill(text);
    await field('Clerk/Ü').check();
    await confirm('Save');
    await sees('Zoë <i>Test</i>');
    (await runtime.login('zoë', 'first-pass-1')).assertAllowed('Inspector', 'getAgentOverview');

    await link('Roles').click();
    await button('Clerk/Ü').click();
    await field('Allow all').check();
    await confirm('Save');
    await link('Users').click();
    await button('Password', row('zoë')).click();
    await field('New password').fill('second-pass-2');
    await confirm('Set password');
    (await runtime.login('zoë', 'second-pass-2')).assertAllowed('Inspector', 'importAsXml');

    await button('zoë').click();
    await field('State').selectOption('DISABLED');
    await confirm('Save');
    await sees('Disabled', row('zoë'));
    await failure(runtime.login('zoë', 'second-pass-2'));

    for (const [entry, name] of [
      ['Users', 'zoë'],
      ['Roles', 'Clerk/Ü'],
    ]) {
      await link(entry).click();
      await button(name).waitFor();
      await button('Delete', row(name)).click();
      await confirm('Delete');
      await row(name).waitFor({ state: 'detached' });
    }
  });

  it('follows the system’s theme until another is chosen, and fits a phone', async () => {
    const { page, button, link, heading } = await open(REALM, {
      colorScheme: 'dark',
      viewport: { width: 390, height: 800 },
    });
    const brightness = async () =>
      Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor'))![0]);
    await button('Menu').click();
    expect(await brightness()).to.be.below(50);
    await button('Switch to light').click();
    await link('Users').click();
    await page.reload();
    await heading('Users').waitFor();
    expect(await brightness()).to.be.above(200);
    expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(390);
  });
});
