import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { toFullJson } from '@strolch/model';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { base64, clientOf } from '../../../test-support/http.js';
import { connect } from '../../../test-support/observer.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { book } from '../../../test-support/runtime.js';
import { API, startServer } from './support.js';

const RESOURCES = '/inspector/defaultRealm/resources';

describe('two servers on one PostgreSQL database', () => {
  const codes: string[] = [];
  let first: Awaited<ReturnType<typeof startServer>>, second: typeof first;

  before(async () => {
    const components = [{ impl: PostgresPersistenceHandler, properties: { 'db.url': await newDatabase() } }];
    const server = { deliverResetCode: ({ code }) => codes.push(code) };
    first = await startServer({ realm: { dataStoreMode: 'CACHED' }, components, server });
    second = await startServer({ realm: { dataStoreMode: 'TRANSACTIONAL' }, components, server });
  });
  after(() => Promise.all([first.close(), second.close()]));

  it('push what the other has committed, to a session that the other has opened', async () => {
    const client = await connect(second.url, first.admin.token);
    await client.register('Resource', 'Book');
    const { headers } = await first.admin('POST', RESOURCES, toFullJson(book('a')));
    const sequence = { 'strolch-sequence': headers.get('strolch-sequence')! };
    expect((await second.admin('GET', `${RESOURCES}/Book/a`, undefined, sequence)).status).to.equal(200);
    await first.admin('DELETE', `${RESOURCES}/Book/a`);
    await eventually(() => client.frames.length === 2);
    expect(await client.heard()).to.deep.equal(['Add Book a', 'Remove Book a']);
  });

  it('take a reset code from the other, and only once', async () => {
    await first.anonymous('POST', '/authentication/challenge', { username: 'admin' });
    await eventually(() => codes.length === 1);
    const redeem = ({ anonymous }) =>
      anonymous('PUT', '/authentication/challenge', { username: 'admin', challenge: codes[0] });
    const { body } = await redeem(second);
    expect([body.usage, (await redeem(first)).status]).to.deep.equal(['set-password', 401]);
    const restricted = clientOf(first.url + API, body.authToken);
    expect((await restricted('PUT', '/privilege/users/admin/password', { password: base64('x') })).status).to.equal(
      406,
    );
  });

  it('do not pass on to the database what it cannot hold', async () => {
    const paths = [
      `${RESOURCES}/Book/%00`,
      `${RESOURCES}/Book?query=%00`,
      '/audits?username=%00',
      `${RESOURCES}/Book?orderBy=a:%00`,
    ];
    const statuses = await Promise.all(paths.map(async (path) => (await second.admin('GET', path)).status));
    expect(statuses).to.deep.equal([400, 200, 400, 200]);
    const read = second.runtime.read(second.certificate, (tx) => tx.getResourceBy('Book', '\0'));
    expect(await read).to.equal(undefined);
  });
});
