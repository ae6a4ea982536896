import type { Report } from '../report.js';

/** The report as the text of a JSON array of rows, in pieces. A fault is thrown before the first piece. */
export async function* toJson(report: Report): AsyncGenerator<string> {
  let opening = '[';
  for await (const batch of report.doReportAsJson().batches()) {
    yield opening + JSON.stringify(batch).slice(1, -1);
    opening = ',';
  }
  yield opening === '[' ? '[]' : ']';
}
