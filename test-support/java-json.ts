import { readFileSync } from 'node:fs';
import { toFullJson, type RootElement } from '@strolch/model';

/** Java's JSON has no empty bags, describes no timed state, and has the members of a set in hash order. */
function comparable(json: string): unknown[] {
  return JSON.parse(json, (key, value) => {
    // Java cannot read the null that it writes here, so its answer for the JSON store comes from a copy with "".
    if (key === 'resourceId') return value || null;
    if (key === 'timedStates') {
      for (const state of Object.values<any>(value)) {
        for (const lost of ['hidden', 'index', 'interpretation', 'uom']) delete state[lost];
        if (state.type !== 'StringSet') continue;
        for (const point of state.values) point.value = point.value.split(', ').sort().join(', ');
      }
    }
    return value?.parameters && value.id && Object.keys(value.parameters).length === 0 ? undefined : value;
  });
}

/** What Java loads from one of its stores. It was written in UTC. */
export function loadedByJava(file: string): unknown[] {
  return comparable(readFileSync(file, 'utf8'));
}

/** Elements in the form and order of `loadedByJava`. */
export function asJavaLoads(elements: RootElement[]): unknown[] {
  const sorted = elements.toSorted((a, b) => (a.locator < b.locator ? -1 : 1));
  return comparable(JSON.stringify(sorted.map((element) => toFullJson(element))));
}
