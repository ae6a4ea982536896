// Loaded into every Node process of a trial release. Whatever a manifest or an .npmrc says, it can reach one port.
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  // net.connect() passes its arguments as an array.
  const [first, second] = args.flat();
  const { host, port, path } = typeof first === 'object' ? first : { port: first, host: second };
  // Lerna talks to its own workers through socket files.
  if (path || `${host}:${port}` === process.env.ONLY_REGISTRY) return connect.apply(this, args);
  throw new Error(`A trial release may not connect to ${host}:${port}.`);
};
