import { createPrivateKey } from 'node:crypto';
import { join } from 'node:path';
import { expect } from 'chai';
import { generate } from 'selfsigned';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { needsPostgres17, newDatabase, PostgresServer, query } from '../../../test-support/postgres.js';
import { book } from '../../../test-support/runtime.js';
import { ask, loggerInto, start, write } from './support.js';

const TRANSPORT = "SELECT CASE WHEN ssl THEN 'TLS' ELSE 'plain' END FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
const ACCESS = `
  local all all trust
  hostssl all secure all trust
  hostnossl all plain all trust
  hostssl all certified all cert
  host all scram all scram-sha-256
  host all clear all password
  host all strolch all trust`;

const certificateOf = (name: string, ca?) =>
  generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    ca: ca && { key: ca.private, cert: ca.cert },
    extensions: [{ name: 'basicConstraints', cA: !ca }],
  });

describe('PostgreSQL with TLS', () => {
  let server: PostgresServer;
  let folder: string;
  const urlOf = (user: string, parameters: string, host = '127.0.0.1') =>
    `postgres://${user}@${host}:${server.port}/postgres?${parameters.replaceAll('~', folder)}`;
  /** The certificate is for 127.0.0.1, so this name of it is a wrong one. */
  const misnamed = (parameters: string) => urlOf('strolch', `hostaddr=127.0.0.1&${parameters}`, 'localhost');
  async function expectAll(cases: [url: string, outcome: string | RegExp][]) {
    for (const [url, outcome] of cases)
      expect(await ask(url, TRANSPORT), url).to.match(outcome instanceof RegExp ? outcome : new RegExp(`^${outcome}$`));
  }

  before(async () => {
    const [ca, other] = [await certificateOf('Authority'), await certificateOf('Other')];
    const [own, client] = [await certificateOf('127.0.0.1', ca), await certificateOf('certified', ca)];
    const key = createPrivateKey(client.private);
    folder = folderWith({
      'ca.pem': ca.cert,
      'other.pem': other.cert,
      'client.pem': client.cert,
      'client.key': client.private,
      'client.pk8': key.export({ type: 'pkcs8', format: 'der', cipher: 'aes-128-cbc', passphrase: 'open' }),
      '.postgresql/root.crt': ca.cert,
      '.postgresql/postgresql.crt': client.cert,
      '.postgresql/postgresql.key': client.private,
    });
    server = await PostgresServer.create({
      files: { 'server.crt': own.cert, 'server.key': own.private, 'ca.crt': ca.cert, 'pg_hba.conf': ACCESS },
      settings: { ssl: 'on', ssl_ca_file: 'ca.crt', unix_socket_directories: '.' },
    });
    const roles = ['secure', 'plain', 'certified', 'scram', 'clear'];
    await query(server.urlOf('postgres'), roles.map((role) => `CREATE USER ${role} SUPERUSER PASSWORD 'p';`).join(''));
  });
  after(() => server.crash());

  it('can be negotiated directly', async function () {
    needsPostgres17(this);
    await expectAll([[urlOf('strolch', 'sslmode=require&sslnegotiation=direct'), 'TLS']]);
  });

  it('is used or not as the mode says', async () => {
    const without = await newDatabase();
    await expectAll([
      [urlOf('strolch', ''), 'TLS'],
      [urlOf('strolch', 'sslmode=disable'), 'plain'],
      [urlOf('strolch', 'sslmode=allow'), 'plain'],
      [urlOf('strolch', 'ssl=false'), 'plain'],
      [urlOf('strolch', 'sslmode=require'), 'TLS'],
      [urlOf('secure', 'sslmode=allow'), 'TLS'],
      [urlOf('secure', 'sslmode=disable'), /no pg_hba.conf entry/],
      [urlOf('plain', 'sslmode=prefer'), 'plain'],
      [urlOf('plain', 'sslmode=require'), /no pg_hba.conf entry/],
      [urlOf('scram:wrong', ''), /^password authentication failed/],
      [urlOf('strolch', 'sslmode=verify-full', encodeURIComponent(join(server.folder, 'data'))), 'plain'],
      [`${without}?ssl=false`, 'plain'],
      [`${without}?sslmode=prefer`, 'plain'],
      [`${without}?sslmode=require`, /does not support SSL connections. Turn TLS on/],
    ]);
  });

  it('checks the authority and the name as the mode says', async () => {
    await expectAll([
      [urlOf('strolch', 'sslmode=verify-full&sslrootcert=~/ca.pem'), 'TLS'],
      [misnamed('sslmode=verify-full&sslrootcert=~/ca.pem'), /does not match certificate/],
      [misnamed('sslrootcert=~/ca.pem'), /does not match certificate/],
      [misnamed('sslmode=verify-ca&sslrootcert=~/ca.pem'), 'TLS'],
      [misnamed('sslmode=require&sslrootcert=~/ca.pem'), 'TLS'],
      ...[
        'ssl=true',
        'sslmode=verify-ca',
        'sslmode=verify-full',
        'sslrootcert=system',
        'sslrootcert=~/other.pem',
        'sslmode=require&sslrootcert=~/other.pem',
      ].map((parameters): [string, RegExp] => [urlOf('strolch', parameters), /authority with sslrootcert/]),
      [urlOf('strolch', 'sslmode=require&sslrootcert=~/none.pem'), /the sslrootcert .*none.pem cannot be read/],
      [urlOf('strolch', 'sslmode=prefer&sslrootcert=~/client.key'), /the sslrootcert .*client.key cannot be read/],
    ]);
    const variables = { PGSSLMODE: 'verify-full', PGSSLROOTCERT: join(folder, 'other.pem') };
    expect(await ask(urlOf('strolch', ''), TRANSPORT, variables)).to.include('authority with sslrootcert');
  });

  it("shows a client's certificate, and binds a login to the channel", async () => {
    await expectAll([
      [urlOf('certified', 'sslmode=require'), /requires a valid client certificate/],
      [urlOf('certified', 'sslcert=~/client.pem&sslkey=~/client.key'), 'TLS'],
      [urlOf('certified', 'sslcert=~/client.pem&sslkey=~/client.pk8&sslpassword=open'), 'TLS'],
      [urlOf('certified', 'sslcert=~/client.pem&sslkey=~/client.pk8'), /sslpassword is not its password/],
      [urlOf('certified', 'sslcert=~/ca.pem&sslkey=~/client.key'), /do not fit together/],
      [urlOf('scram:p', 'channel_binding=require'), 'TLS'],
      [urlOf('scram:p', 'channel_binding=require&sslmode=disable'), /does not offer SCRAM/],
      [urlOf('clear:p', 'channel_binding=require'), /does not offer SCRAM/],
      [urlOf('strolch', 'channel_binding=require'), /does not offer SCRAM/],
    ]);
  });

  it("finds the files in the user's folder", async () => {
    const { HOME } = process.env;
    process.env.HOME = folder;
    await expectAll([[urlOf('certified', 'sslmode=verify-full'), 'TLS']]).finally(() => (process.env.HOME = HOME));
  });

  it('carries a store, which warns once of a server that is not checked', async () => {
    const warnings = [];
    await using runtime = await start(
      { 'db.url': urlOf('secure', 'sslmode=require') },
      { logger: loggerInto(warnings) },
    );
    await write(runtime, (tx) => tx.add(book('a')));
    expect(await query(server.urlOf('postgres'), "SELECT FROM strolch_elements WHERE id = 'a'")).to.have.length(1);
    expect(warnings.filter((text) => /db.url .*certificate is not checked/.test(text))).to.have.length(1);
    expect(await failure(start({ 'db.url': urlOf('secure', 'ssl=true') })))
      .to.have.property('message')
      .that.includes('sslrootcert');
  });
});
