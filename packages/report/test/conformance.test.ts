import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Report, ReportFilterPolicy, checkReport, type Field } from '@strolch/report';
import { RuntimeMock } from '@strolch/testbase';
import { StrolchComponent } from '@strolch/agent';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { failure, useTimeZone } from '../../../test-support/helpers.js';

class Packable extends ReportFilterPolicy {
  matches(packable: Field, location: Field) {
    return location.type === 'Element' && location.value.getParameter('packingLocation')?.value === packable.value;
  }
}

/** The runtime names an execution handler, which reports do not need. */
class Idle extends StrolchComponent {
  static override readonly componentName = 'ExecutionHandler';
}

/** Where we differ on purpose: a filter on a type that is not joined is an error, and not an empty result. */
const EXCUSED = { 'stock-unknown-type': /The type "Nope" is not joined/ };

describeConformance('reports', (conformance) => {
  const folder = join(conformance, 'reports');
  const read = (file: string) => JSON.parse(readFileSync(join(folder, file), 'utf8'));
  const byId = (criteria) =>
    Object.fromEntries(
      [...criteria].map(([type, values]) => [type, values.toSorted((a, b) => a.id.localeCompare(b.id))]),
    );
  let runtime: RuntimeMock;
  const inTx = async (work) => runtime.read(await runtime.login('test'), work);

  useTimeZone('UTC');
  before(async () => {
    const register = {
      'li.strolch.report.PackableFilterPolicy': Packable,
      'li.strolch.execution.EventBasedExecutionHandler': Idle,
    };
    runtime = await RuntimeMock.start(join(folder, 'runtime'), { register });
  });
  after(() => runtime.destroy());

  for (const { name, report: id, filter = {}, dateRange, page, criteriaLimit } of read('cases.json')) {
    it(name, () =>
      inTx(async (tx) => {
        const expected = read(`expected/${name}.json`);
        const report = new Report(tx, id).dateRange(dateRange);
        for (const [type, ids] of Object.entries<string[]>(filter)) report.filter(type, ...ids);
        if (expected.error ?? EXCUSED[name]) {
          const error = await failure(report.doReportAsJson().toList());
          return expect(error.message).to.match(EXCUSED[name] ?? /takes no date range/);
        }
        const rows = page
          ? (await report.doReportWithPageAsJson(page.offset, page.limit)).data
          : await report.doReportAsJson().toList();
        expect(rows).to.deep.equal(expected.rows);
        expect(await report.getColumnKeys()).to.have.members(expected.columns);
        expect(byId(await report.generateFilterCriteria(criteriaLimit))).to.deep.equal(
          byId(Object.entries(expected.filterCriteria)),
        );
      }),
    );
  }

  it('finds no fault in the three definitions', () =>
    inTx(async (tx) => {
      for (const id of ['stockReport', 'fromStockReport', 'slotsByOrderUsageReport'])
        expect(await checkReport(tx, id)).to.deep.equal([]);
    }));
});
