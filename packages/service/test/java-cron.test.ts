import { Resource } from '@strolch/model';
import { defineJob, StrolchJobsHandler } from '@strolch/service';
import { scheduleOf } from '@strolch/service/internal';
import { expect } from 'chai';
import fc from 'fast-check';
import { START, startWith } from './components.js';

const modelJob = (cron: string) =>
  new Resource({ id: 'model', name: 'Model', type: 'StrolchJob' })
    .setString('className', 'test.Idle')
    .setString('cron', cron);

/** From noon of Monday, 7 January 2030, as `month/day hour:minute`. */
function runsOf(cron: string, count: number): string[] {
  const schedule = scheduleOf(modelJob(cron));
  let time = START;
  return Array.from({ length: count }, () => {
    const date = new Date((time = schedule.next(time, {})!));
    return `${date.getMonth() + 1}/${date.getDate()} ${date.getHours()}:${date.getMinutes()}`.replace(' 0:0', '');
  });
}

describe('the cron of a job in the model', () => {
  const expected = {
    '0 0 1-7 * MON': '2/4, 3/4, 4/1',
    '0 0 13 * fri': '9/13, 12/13',
    '0 0 * * */2': '1/9, 1/11, 1/13, 1/14',
    '0 0 * * 0/2': '1/13, 1/20',
    '0 0 * * 6-0': '1/12, 1/13, 1/19',
    '0 0 ? * SAT-SUN': '1/12, 1/13, 1/19',
    '0 0 L * ?': '1/31, 2/28',
    '0 0 3L * *': '1/28, 2/25',
    '0 0 1W * *': '2/1, 3/1, 4/1, 5/1, 5/31, 7/1, 8/1, 9/2',
    '0 0 * * 5L': '1/25, 2/22',
    '0 0 * * TUE#2': '1/8, 2/12',
    '0 0 10/10 FEB/6 *': '2/10, 2/20, 8/10',
    '0 0 29 2 MON': '2/29',
    ' 5/30  9-17/4 * * MON ': '1/7 13:5, 1/7 13:35, 1/7 17:5, 1/7 17:35, 1/14 9:5',
    // Java refuses these.
    '0 0 0 9 * MON': '1/9, 1/14',
    '0 0 * * 0-2': '1/8, 1/13',
    '@monthly': '2/1, 3/1',
  };
  for (const [cron, runs] of Object.entries(expected))
    it(`"${cron}" runs on ${runs}`, () => expect(runsOf(cron, runs.split(',').length).join(', ')).to.equal(runs));

  it('needs both days to match, where one from code needs either', async () => {
    await using runtime = await startWith([StrolchJobsHandler]);
    const jobs = runtime.agent.getComponent(StrolchJobsHandler);
    jobs.register(defineJob({ name: 'test.Idle', run: () => undefined }), { cron: '0 0 1-7 * MON' });
    await runtime.change((tx) => tx.add(modelJob('0 0 1-7 * MON')));
    const next = (await jobs.getJobs()).map(({ nextExecution }) => nextExecution);
    expect(next).to.eql([new Date(2030, 1, 4), new Date(2030, 0, 14)]);
  });

  it('gives a later time or a refusal, whatever it holds', () => {
    const pieces = fc.constantFrom(...'* * * ? L W # / - , 0 1 2 7 30 31 60 MON FEB x'.split(' '));
    const field = fc.oneof(fc.constant('*'), fc.string({ unit: pieces, minLength: 1, maxLength: 3 }));
    const property = fc.property(fc.array(field, { minLength: 5, maxLength: 5 }), (fields) => {
      let schedule;
      try {
        schedule = scheduleOf(modelJob(fields.join(' ')));
      } catch (error: any) {
        return error.field === 'cron';
      }
      return schedule.next(START, {}) > START;
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
    expect(() => runsOf('0 0 30 2 *', 1)).to.throw('never comes');
  });
});
