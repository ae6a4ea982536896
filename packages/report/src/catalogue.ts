import type { ReadTransaction } from '@strolch/agent';
import type { Resource } from '@strolch/model';
import { compareText } from '@strolch/query';
import { AGGREGATE_FUNCTIONS } from './definition/lookup.js';
import { REPORT_TYPE } from './definition/plan.js';
import { FILTER_BAG_TYPE } from './definition/source.js';
import { compareMagnitudes } from './values/comparison.js';

/** The privilege whose values are the ids of the reports that a user may run. */
export const REPORT_PRIVILEGE = 'Report';

export interface ListedReport {
  readonly definition: Resource;
  readonly hasDateRangeSelector: boolean;
  readonly grouped: boolean;
}

const AGGREGATE = new RegExp(`^\\s*\\$(?:${AGGREGATE_FUNCTIONS.join('|')})(?::|\\s*$)`);

/** All reports of the realm, by name. Nothing is compiled, so broken ones are listed too. */
export async function listReports(tx: ReadTransaction): Promise<ListedReport[]> {
  const reports: ListedReport[] = [];
  for await (const definition of tx.stream('Resource', REPORT_TYPE))
    reports.push({
      definition,
      hasDateRangeSelector: definition.hasParameter('dateRangeSel'),
      grouped: groups(definition),
    });
  return reports.sort((a, b) => compareByName(a.definition, b.definition));
}

/** As in a phone book, and by id where names tie. */
export function compareByName(a: { id: string; name: string }, b: { id: string; name: string }): number {
  return compareText(a.name, b.name) || compareMagnitudes(a.id, b.id);
}

function groups(definition: Resource): boolean {
  return definition.parameterBags.some(({ id, type, parameters }) => {
    if (id === 'grouping') return parameters.length > 0;
    const holdsLookups = id === 'columns' || id === 'ordering' || type === FILTER_BAG_TYPE;
    return holdsLookups && parameters.some(({ valueAsString }) => AGGREGATE.test(valueAsString));
  });
}
