import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually } from '../../../test-support/helpers.js';
import { clientOf, logIn } from '../../../test-support/http.js';
import { buy, PASSWORD, spawnShop, stockOf } from './support.js';

describe('the bookshop as a process', () => {
  it('has every acknowledged change, and its sessions, after kill -9', async () => {
    const home = folderWith();
    const first = spawnShop(home);
    const admin = await logIn(await first.url(), 'admin', PASSWORD);
    await admin('PUT', '/rest/books/emma', { description: 'Changed', quantity: 99 });
    await admin('DELETE', '/rest/books/heidi');
    const acknowledged: string[] = [];
    const create = async () => {
      for (;;) {
        acknowledged.push(
          (await admin('POST', '/rest/books', { name: 'Sequel', description: '', quantity: 1 })).body.data.id,
        );
        if (acknowledged.length === 60) void first.kill();
      }
    };
    await Promise.allSettled(Array.from({ length: 8 }, create));
    expect(await first.ended).to.equal('SIGKILL');

    const second = spawnShop(home, { BOOKSHOP_PASSWORD: 'ignored now' });
    const again = clientOf(await second.url(), admin.token);
    expect((await again('GET', '/rest/books?query=sequel&limit=0')).body.data.map(({ id }) => id)).to.include.members(
      acknowledged,
    );
    expect([
      (await again('GET', '/rest/books/emma')).body.data.quantity,
      (await again('GET', '/rest/books/heidi')).status,
    ]).to.deep.equal([99, 404]);
    await logIn(await second.url(), 'jill', PASSWORD);
    expect(await second.kill('SIGTERM')).to.equal(0);
    expect(second.printed.stderr).to.include('Bookshop has stopped');
  });

  it('finishes its deliveries after kill -9, and takes each copy once', async () => {
    const home = folderWith();
    const first = spawnShop(home);
    const jill = await logIn(await first.url(), 'jill', PASSWORD);
    await buy(jill, { emma: 2 });
    await eventually(async () => (await stockOf(jill, 'emma')) === 8);
    await buy(jill, { emma: 3 });
    await first.kill();

    const second = spawnShop(home);
    const again = clientOf(await second.url(), jill.token);
    expect((await buy(again, { emma: 6 })).body.msg).to.equal('We have only 5 of Emma left.');
    const states = async () => (await again('GET', '/rest/orders')).body.data.map(({ state }) => state).join();
    await eventually(async () => (await states()) === 'Executed,Executed');
    expect(await stockOf(again, 'emma')).to.equal(5);
    await second.kill('SIGTERM');
    expect(new Set((first.printed.stderr + second.printed.stderr).match(/order \d+ is on its way/g)).size).to.equal(2);
  });

  it('prints a random password once, and refuses a second process on the same files', async () => {
    const [home, env] = [folderWith(), { BOOKSHOP_PASSWORD: '' }];
    const first = spawnShop(home, env);
    const [, password] = await first.waitFor(/only this once: (\S{16})\n/);
    await logIn(await first.url(), 'jill', password);

    const rival = spawnShop(home, env);
    expect(await rival.ended).to.equal(1);
    expect(rival.printed.stderr).to.match(/The bookshop cannot start\. .*bookshop\.sqlite is in use by another agent/);
    expect(await first.kill('SIGINT')).to.equal(0);

    const second = spawnShop(home, env);
    await logIn(await second.url(), 'admin', password);
    expect(second.printed.stdout + second.printed.stderr + first.printed.stderr).not.to.include(password);
    await second.kill();
  });
});
