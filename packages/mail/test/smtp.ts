import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { generate } from 'selfsigned';
import { SMTPServer } from 'smtp-server';

let generated: ReturnType<typeof generate>;
export const certificate = () =>
  (generated ??= generate([{ name: 'commonName', value: '127.0.0.1' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  }));

/** A real SMTP server on loopback. `refuse` gives the code with which to turn a recipient away. */
export async function startSmtp(options = {}, refuse: (address: string) => number | undefined = () => undefined) {
  const received: any[] = [];
  const seen = { connections: 0, logins: 0 };
  const { cert, private: key } = await certificate();
  const server = new SMTPServer({
    cert,
    key,
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect: (_, done) => (seen.connections++, done()),
    onAuth({ username, password }, _, done) {
      seen.logins++;
      done(password === 'sésame' ? null : new Error('Wrong password'), { user: username });
    },
    onRcptTo({ address }, _, done) {
      const responseCode = refuse(address);
      done(responseCode ? Object.assign(new Error('Not now'), { responseCode }) : undefined);
    },
    async onData(stream, { envelope, secure, user }, done) {
      const mail = await PostalMime.parse(await buffer(stream));
      received.push({ ...mail, secure, user, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
    ...options,
  }).on('error', () => undefined);
  const socket = server.listen((options as any).port ?? 0, '127.0.0.1');
  await once(socket, 'listening');
  const close = () => new Promise<void>((resolve) => server.close(resolve));
  return { port: (socket.address() as any).port as number, received, seen, close, [Symbol.asyncDispose]: close };
}
