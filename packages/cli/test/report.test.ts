import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { folderWith } from '../../../test-support/files.js';
import { SALES_MODEL } from '../../../test-support/reports.js';
import { strolch } from './support.js';

describe('strolch report', () => {
  const cwd = folderWith({ 'model.xml': SALES_MODEL.replace('Name="Emma"', 'Name="エマ&#10;2"') });
  const report = (line: string) => strolch(['report', 'model.xml', ...line.split(' ')], { cwd, env: { TZ: 'CET' } });

  it('prints a table, with wide letters and numbers lined up', async () => {
    expect(await report('totals')).to.deep.equal({
      code: 0,
      stdout: ['Title         Copies', '------------  ------', '=Odd; "name"      -1', 'エマ 2             7', ''].join(
        '\n',
      ),
      stderr: '2 rows\n',
    });
  });

  it('narrows every format alike, and takes all of the last day', async () => {
    const narrowed = 'sales --filter Book=odd --filter Book=emma --from 2025-03-01T00:00:01 --to 2025-03-02';
    const [json, csv, xlsx] = await Promise.all(
      ['--format json', '--format csv --separator tab --bom', '--out sales.xlsx'].map((how) =>
        report(`${narrowed} ${how}`),
      ),
    );
    const date = '2025-03-02T23:59:59.5+01:00';
    expect(JSON.parse(json.stdout)).to.deep.equal([{ title: '=Odd; "name"', copies: '-1', date }]);
    expect(csv.stdout).to.equal(`\uFEFFtitle\tcopies\tdate\r\n"'=Odd; ""name"""\t-1\t${date}\r\n`);
    expect(xlsx).to.deep.equal({ code: 0, stdout: '', stderr: '1 row\n' });
    expect(readFileSync(join(cwd, 'sales.xlsx'), 'latin1')).to.match(/^PK/);
  });

  it('leaves formulas as they are for a program, if told so', async () => {
    expect((await report('totals --format csv --no-escape-formulas')).stdout).to.include('\r\n"=Odd; ""name""";-1');
  });

  it('prints nothing but the cause for a fault or wrong usage', async () => {
    const cases: [string, number, RegExp][] = [
      ['broken --format csv', 1, /^error: Report "broken", bag "few", parameter "policy": .*"three" is not an Integer/],
      ['sale', 1, /Did you mean "sales"/],
      ['sales --filter emma', 2, /as in Book=emma/],
      ['sales --bom', 2, /need --format csv/],
    ];
    for (const [line, code, message] of cases) {
      const result = await report(line);
      expect(result).to.include({ code, stdout: '' });
      expect(result.stderr).to.match(message);
    }
  });
});

describeConformance('strolch report', (folder) => {
  it("runs a report in a Java runtime's folder", async () => {
    const args = ['slotsByOrderUsageReport', '--filter', 'Customer=customer2', '--format', 'json'];
    const runtime = [join(folder, 'reports/runtime'), '--state-dir', folderWith()];
    const { stdout } = await strolch(['report', ...runtime, ...args]);
    const expected = readFileSync(join(folder, 'reports/expected/slots-by-order-customer2.json'), 'utf8');
    expect(JSON.parse(stdout)).to.deep.equal(JSON.parse(expected).rows);
  });
});
