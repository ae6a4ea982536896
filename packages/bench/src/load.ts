import { Agent, get } from 'node:http';
import autocannon from 'autocannon';
import { plainBook, scatter } from './data.js';
import { check, type Prepared } from './measure.js';

type Server = NonNullable<Prepared['server']>;

const CONNECTIONS = 32;
const PACE_MILLIS = 5;

/** Requests per second. Each connection has its own books, and every answer is checked. */
export async function requestRate(
  { url, headers }: Server,
  method: 'GET' | 'PUT',
  size: number,
  millis: number,
): Promise<number> {
  const next = scatter(size);
  const request = (): autocannon.Request => {
    const book = plainBook(next());
    const body = method === 'PUT' ? JSON.stringify({ ...book, quantity: Math.floor(Math.random() * 1e6) }) : undefined;
    return {
      method,
      path: `/rest/books/${book.id}`,
      body,
      headers: body ? { ...headers, 'content-type': 'application/json' } : headers,
    };
  };
  // autocannon's own duration includes the making of the requests.
  let started = 0;
  const { finish, errors, non2xx, mismatches, ...result } = await autocannon({
    url,
    connections: CONNECTIONS,
    duration: millis / 1000,
    // It stops only when it takes a sample.
    sampleInt: 50,
    setupClient(client) {
      client.setRequests(Array.from({ length: Math.min(size / CONNECTIONS, 200) }, request));
      started = Date.now();
    },
    verifyBody: (body) => String(body).includes('"isbn":"978'),
  });
  check('the number of failed requests', errors + non2xx + mismatches, 0);
  return (1000 * result['2xx']) / (finish.getTime() - started);
}

/** Asks at a steady pace until the work is done, whether or not answers come, and gives a percentile of the waits in milliseconds. */
export async function slowestWait(
  { url, headers }: Server,
  size: number,
  work: Promise<unknown>,
  percentile = 99,
): Promise<number> {
  const agent = new Agent({ keepAlive: true, maxSockets: 64 });
  const next = scatter(size);
  const waits: Promise<number>[] = [];
  const ask = (): Promise<number> =>
    new Promise((resolve, reject) => {
      const asked = performance.now();
      get(`${url}/rest/books/book-${next()}`, { agent, headers }, (response) => {
        response.resume().on('end', () => resolve(response.statusCode === 200 ? performance.now() - asked : NaN));
      }).on('error', reject);
    });
  waits.push(ask());
  const timer = setInterval(() => waits.push(ask()), PACE_MILLIS);
  await work.finally(() => clearInterval(timer));
  const sorted = (await Promise.all(waits)).sort((a, b) => a - b);
  agent.destroy();
  check('the number of failed requests', sorted.filter(Number.isNaN).length, 0);
  return sorted[Math.ceil((percentile / 100) * sorted.length) - 1]!;
}
