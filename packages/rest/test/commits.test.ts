import { RuleError, StoreError } from '@strolch/errors';
import { Resource } from '@strolch/model';
import { exposeService } from '@strolch/rest';
import { defineService } from '@strolch/service';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { startServer } from './support.js';

const ENDINGS = {
  crash: () => Promise.reject(new TypeError('secret')),
  store: () => Promise.reject(new StoreError('secret')),
  rule: () => Promise.reject(new RuleError('No.')),
  circular: () => ((value) => Object.assign(value, { value }))({}),
};

describe('a fault after a commit', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  let count = 0;
  const work = (stores: boolean) => (tx) =>
    stores ? tx.add(new Resource({ id: `r${count++}`, name: 'R', type: 'R' })) : tx.getCount('Resource');
  const run = async ({ stores, ending }, { transaction }) => {
    await transaction(work(stores));
    return ENDINGS[ending]();
  };
  const step = defineService({ name: 'Step', run: (job: any, context) => context.transaction(job) });

  before(async () => {
    server = await startServer({
      routes(app) {
        exposeService(app, '/service', defineService({ name: 'Run', run }));
        app.post('/transaction', (request) => run(request.body, { transaction: (job) => request.transaction(job) }));
        app.post('/doService', (request) => run(request.body, { transaction: (job) => request.doService(step, job) }));
      },
    });
  });
  after(() => server.close());

  for (const path of ['/service', '/transaction', '/doService']) {
    it(`is told apart from one that has stored nothing, at ${path}`, async () => {
      const answersTo = async (stores: boolean) => {
        const client = clientOf(server.url, server.admin.token);
        const answers = await Promise.all(
          Object.keys(ENDINGS).map((ending) => client('POST', path, { stores, ending })),
        );
        return answers.map(({ status, body }) => `${status} ${body.committed} ${body.msg.slice(0, 19)}`);
      };
      expect(await answersTo(true)).to.deep.equal([
        '500 true A change was stored',
        '500 true A change was stored',
        '409 true No.',
        '200 undefined -',
      ]);
      expect(await answersTo(false)).to.deep.equal([
        '500 undefined The server failed u',
        '503 undefined The store is not av',
        '409 undefined No.',
        path === '/service' ? '200 undefined -' : '500 undefined The server failed u',
      ]);
    });
  }

  it("shows in a service's result", async () => {
    const service = defineService({ name: 'Run', run });
    const results = [true, false].map((stores) =>
      server.runtime.doService(server.certificate, service, { stores, ending: 'rule' }),
    );
    expect(JSON.parse(JSON.stringify(await Promise.all(results)))).to.deep.equal([
      { state: 'FAILED', msg: 'No.', committed: true },
      { state: 'FAILED', msg: 'No.' },
    ]);
  });
});
