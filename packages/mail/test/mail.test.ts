import { createLogger } from '@strolch/agent';
import { MailHandler, SimulatedMailHandler } from '@strolch/mail';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { OperationsLog } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually, failure } from '../../../test-support/helpers.js';
import { book, definitionWith } from '../../../test-support/runtime.js';
import { certificate, startSmtp } from './smtp.js';

const HELLO = { to: 'reader@example.org', subject: 'Grüezi', text: 'One\n.\nTwo\n' };

async function start(properties, { mode = 'EMPTY', impl = 'SmtpMailHandler', options = {} } = {}) {
  const runtime = await RuntimeMock.start(
    definitionWith({ dataStoreMode: mode }, SqlitePersistenceHandler, OperationsLog, {
      impl: `li.strolch.handler.mail.${impl}`,
      properties: { fromAddr: 'Shop <shop@example.org>', host: '127.0.0.1', startTls: false, ...properties },
    }),
    { clock: new ManualClock(), ...options },
  );
  const mail = () => runtime.getComponent(MailHandler);
  const change = (work): Promise<any> => runtime.runAsAgent((agent) => runtime.transaction(agent, work));
  return Object.assign(runtime, {
    mail,
    change,
    commit: (message) => change((tx) => mail().sendAfterCommit(tx, message)).then(() => mail().settled()),
    wait: (millis: number) => runtime.advance(millis),
    failures: async () =>
      (await runtime.getComponent(OperationsLog).getMessages('defaultRealm')).map(({ message }) => message),
  });
}

describe('mail over SMTP', () => {
  it('contacts no server and adds no element at the start, and delivers every part', async () => {
    await using smtp = await startSmtp();
    await using runtime = await start({ port: smtp.port, host: '', hostName: '127.0.0.1' }, { mode: 'CACHED' });
    await runtime.mail().settled();
    expect([smtp.seen.connections, await runtime.change((tx) => tx.getCount('Resource'))]).to.deep.equal([0, 0]);
    const attachments = [{ filename: 'bytes.bin', content: Uint8Array.of(0, 255) }];
    await runtime.commit({ ...HELLO, html: '<p>One</p>', attachments });
    const [{ from, recipients, subject, text, html, secure, attachments: files }] = smtp.received;
    expect([from, recipients, subject, text.trim(), html.trim(), secure]).to.deep.equal([
      { name: 'Shop', address: 'shop@example.org' },
      [HELLO.to],
      HELLO.subject,
      HELLO.text.trim(),
      '<p>One</p>',
      false,
    ]);
    expect([files[0].filename, ...new Uint8Array(files[0].content)]).to.deep.equal(['bytes.bin', 0, 255]);
  });

  for (const mode of ['EMPTY', 'CACHED']) {
    it(`goes out once for each commit, and not for a rollback or a conflict, in the mode ${mode}`, async () => {
      await using smtp = await startSmtp();
      await using runtime = await start({ port: smtp.port }, { mode });
      await runtime.change((tx) => tx.add(book('b')));
      const sell = async (tx) => {
        const sold = await tx.getResourceBy('Book', 'b', true);
        const count = sold.getInteger('quantity') + 1;
        tx.update(sold.setInteger('quantity', count));
        runtime.mail().sendAfterCommit(tx, { ...HELLO, subject: String(count) });
        if (count > 8) throw new Error('Sold out');
      };
      await Promise.allSettled(Array.from({ length: 12 }, () => runtime.change(sell)));
      await runtime.mail().settled();
      expect(runtime.getRealm().statistics.retries).to.be.above(0);
      expect(smtp.received.map(({ subject }) => subject).sort()).to.deep.equal([...'12345678']);
      expect(await runtime.change((tx) => tx.getCount('Resource'))).to.equal(1);
    });
  }

  it('waits in the store for a server that is down, over a restart', async () => {
    const down = await startSmtp();
    await down.close();
    await using runtime = await start({ port: down.port }, { mode: 'CACHED' });
    await runtime.commit(HELLO);
    await runtime.wait(5000);
    await runtime.restart();
    await runtime.mail().settled();
    await using smtp = await startSmtp({ port: down.port });
    await runtime.wait(5000);
    await runtime.restart();
    await runtime.wait(3_600_000);
    expect([smtp.received.length, await runtime.failures()]).to.deep.equal([1, []]);
  });

  it('is retried for each recipient who is put off, and given up for the others', async () => {
    const codes = { 'later@example.org': [451, 451], 'gone@example.org': [550], 'full@example.org': [452, 452, 452] };
    await using smtp = await startSmtp({}, (address) => codes[address]?.shift());
    await using runtime = await start({ port: smtp.port, maxAttempts: 3 });
    const sent = runtime.mail().send({ ...HELLO, to: [HELLO.to, ...Object.keys(codes)] });
    await runtime.mail().settled();
    await runtime.wait(5000);
    await runtime.wait(9999);
    expect(smtp.received).to.have.length(1);
    await runtime.wait(1);
    expect(await sent).to.equal(false);
    expect(smtp.received.map(({ recipients }) => recipients)).to.deep.equal([[HELLO.to], ['later@example.org']]);
    expect(smtp.received[0].messageId).to.equal(smtp.received[1].messageId);
    expect((await runtime.failures()).join()).to.match(/full@example.org: .*452.*gone@example.org: .*550/);
  });

  it("gets no header or recipient from a user's text, and a bad one fails no transaction", async () => {
    await using smtp = await startSmtp();
    await using runtime = await start({ port: smtp.port }, { mode: 'CACHED' });
    const extra = '\r\nBcc: third@example.org\r\nX-Extra: 1';
    await runtime.commit({
      to: { name: `"A", <third@example.org>${extra}`, address: HELLO.to },
      subject: `Hi${extra}`,
      text: `${extra}\r\n.\r\nRCPT TO:<third@example.org>`,
      attachments: [{ filename: `a"${extra}`, content: 'x' }],
    });
    const wrong = [
      ...[HELLO.to + extra, `${HELLO.to}, third@example.org`, 'a <third@example.org>', '', [], null].map((to) => ({
        to,
      })),
      { text: { path: import.meta.filename } },
      { text: 'x'.repeat(11 * 2 ** 20) },
    ];
    for (const fields of wrong) await runtime.commit({ ...HELLO, ...fields });
    expect(await runtime.failures()).to.have.length(wrong.length);
    expect(smtp.received.map(({ recipients }) => recipients)).to.deep.equal([[HELLO.to]]);
    const [{ headers, subject, to, text }] = smtp.received;
    expect(headers.map(({ key }) => key).join()).not.to.match(/bcc|extra/);
    expect([subject, to.map(({ address }) => address)]).to.deep.equal([
      'Hi Bcc: third@example.org X-Extra: 1',
      [HELLO.to],
    ]);
    expect(text).to.include('RCPT TO');
  });

  it('goes to the overrideRecipients, except for the recipientWhitelist', async () => {
    await using smtp = await startSmtp();
    await using runtime = await start({
      port: smtp.port,
      overrideRecipients: 'Test desk <test@example.org>',
      recipientWhitelist: 'Ops@example.org',
    });
    await runtime.mail().send({ ...HELLO, to: [HELLO.to, 'second@example.org', 'ops@example.org'] });
    expect(smtp.received[0].recipients).to.deep.equal(['test@example.org', 'ops@example.org']);
  });

  it('logs in after STARTTLS, and never without it or to a server that it does not trust', async () => {
    const caFile = `${folderWith({ 'ca.pem': (await certificate()).cert })}/ca.pem`;
    await using secure = await startSmtp({ authOptional: false });
    await using plain = await startSmtp({ disabledCommands: ['STARTTLS'], allowInsecureAuth: true });
    const send = async (properties) => {
      const login = { startTls: true, auth: true, username: 'shop', password: 'sésame', maxAttempts: 1 };
      await using runtime = await start({ ...login, ...properties });
      return await runtime.mail().send(HELLO);
    };
    expect([await send({ port: plain.port, caFile }), await send({ port: secure.port })]).to.deep.equal([false, false]);
    expect(plain.seen.logins + secure.seen.logins).to.equal(0);
    expect(await send({ port: secure.port, caFile, password: 'wrong' })).to.equal(false);
    expect(await send({ port: secure.port, caFile })).to.equal(true);
    expect(secure.received.map(({ secure, user }) => [secure, user])).to.deep.equal([[true, 'shop']]);
  });

  it('ends its retries at a stop', async () => {
    await using smtp = await startSmtp({}, () => 451);
    await using runtime = await start({ port: smtp.port });
    const sent = runtime.mail().send(HELLO);
    await eventually(() => smtp.seen.connections);
    await runtime.agent.stop();
    expect([await sent, await runtime.mail().send(HELLO)]).to.deep.equal([false, false]);
  });

  it('names the property that is wrong', async () => {
    const wrong = { host: '', fromAddr: 'shop', port: 70000, overrideRecipients: 'x', signingKey: 'k', caFile: 'none' };
    for (const [key, value] of Object.entries(wrong))
      expect((await failure(start({ [key]: value }))).field).to.equal(key);
    expect((await failure(start({ auth: true }))).field).to.equal('username');
  });
});

describe('simulated mail', () => {
  it('is kept instead of sent', async () => {
    await using smtp = await startSmtp();
    await using runtime = await start({ port: smtp.port }, { impl: 'SimulatedMailHandler' });
    await runtime.commit(HELLO);
    expect(runtime.getComponent(SimulatedMailHandler).sent.map(({ text }) => text)).to.deep.equal([HELLO.text]);
    expect(smtp.seen.connections).to.equal(0);
  });

  it('is logged, but a secret one is neither logged nor stored', async () => {
    let logged = '';
    const logger = createLogger({ level: 'info', stream: { write: (line) => void (logged += line) } });
    await using runtime = await start({}, { impl: 'SimulatedMailHandler', mode: 'CACHED', options: { logger } });
    const { sequence } = runtime.getRealm();
    await runtime.commit({ ...HELLO, text: 'code-123', secret: true });
    expect(runtime.getRealm().sequence).to.equal(sequence);
    await runtime.commit({ ...HELLO, text: 'code-456' });
    expect([runtime.getComponent(SimulatedMailHandler).sent.length, logged.match(/code-\d+/g)]).to.deep.equal([
      2,
      ['code-456'],
    ]);
  });
});
