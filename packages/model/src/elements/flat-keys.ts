import type { AnyElement } from './kinds.js';
import type { Description } from './description.js';
import type { BagLayout, Layout } from './layout.js';

/** The parameters and timed states that cannot stand under their ids in flat JSON, each with its key there. */
export type QualifiedKeys = ReadonlyMap<Description, string>;

const COMMON = ['objectType', 'id', 'locator', 'name', 'type'];
const OF_STEPS = ['state', 'start', 'end'];
const HEADERS = {
  Resource: [...COMMON, 'version'],
  Order: [...COMMON, 'version', 'date', 'state'],
  Activity: [...COMMON, ...OF_STEPS, 'version', 'timeOrdering'],
  Action: [...COMMON, ...OF_STEPS, 'resourceId', 'resourceType'],
};
const EVER_TAKEN = new Set([...Object.values(HEADERS).flat(), 'policies', 'elements', 'valueChanges']);
const NONE: QualifiedKeys = new Map();
const clashingLayouts = new WeakMap<Layout, boolean>();

/**
 * An id that the element itself or another bag has too becomes `bag:parameter`, or `timedStates:id`. Among bags,
 * `parameters` keeps the plain id. `counts` tells which are written, and `header` is the JSON of the element's own
 * fields; without it, all that its kind can have are taken.
 */
export function qualifiedKeys(
  element: AnyElement,
  counts: (described: Description, bagId?: string) => boolean,
  header?: object,
): QualifiedKeys {
  const states = element.objectType === 'Resource' ? element.timedStates : [];
  if (states.length === 0 && !mayClash(element._layout)) return NONE;

  const holders = [
    ...plainBagsOf(element._layout).flatMap((bag) =>
      Array.from(bag.slots.values(), (slot): [Description, string?] => [slot, bag.id]),
    ),
    ...states.map((state): [Description, string?] => [state]),
  ].filter(([described, bagId]) => counts(described, bagId));
  const own = new Set([...(header ? Object.keys(header) : HEADERS[element.objectType]), ...partsOf(element)]);
  const uses = new Map<string, number>();
  for (const [{ id }] of holders) uses.set(id, (uses.get(id) ?? 0) + 1);

  const taken = new Set([...own, ...uses.keys()]);
  const [keys, tries] = [new Map<Description, string>(), new Map<string, number>()];
  for (const [described, bagId] of holders) {
    if (!own.has(described.id) && (uses.get(described.id) === 1 || bagId === 'parameters')) continue;
    const qualified = qualify(bagId ?? 'timedStates', described.id);
    const earlier = tries.get(qualified) ?? 0;
    const key = freeKey(qualified, (candidate) => taken.has(candidate), earlier);
    tries.set(qualified, earlier + 1);
    taken.add(key);
    keys.set(described, key);
  }
  return keys;
}

/** The key under which a parameter stands in flat JSON with distinct keys. */
export function flatKeyIn(json: object, bagId: string, id: string): string {
  const qualified = qualify(bagId, id);
  return Object.hasOwn(json, qualified) ? qualified : id;
}

/** The keys that the flat form of a kind of element may have for itself. */
export function headerKeysOf(objectType: AnyElement['objectType']): string[] {
  return [...HEADERS[objectType], 'policies', ...(objectType === 'Activity' ? ['elements'] : [])];
}

/** The key itself, or if it is taken, the key with a number. */
export function freeKey(key: string, isTaken: (key: string) => boolean, firstNumber = 0): string {
  let free = key;
  for (let number = firstNumber; isTaken(free); number++) free = `${key}:${number}`;
  return free;
}

/** A bag's id has no limit, and would be repeated for each of its parameters. */
function qualify(bagId: string, id: string): string {
  return `${bagId.slice(0, 100)}:${id}`;
}

function partsOf(element: AnyElement): string[] {
  const parts = listIdsOf(element._layout);
  if (element._policies.size > 0) parts.push('policies');
  if (element.objectType === 'Activity' && element.elements.length > 0) parts.push('elements');
  if (element.objectType === 'Action' && element.changes.length > 0) parts.push('valueChanges');
  return parts;
}

export function plainBagsOf(layout: Layout): BagLayout[] {
  return [...layout.bags.values()].filter((bag) => layout.isPlain(bag));
}

function listIdsOf(layout: Layout): string[] {
  return [...layout.bags.values()].filter(({ holds }) => holds === 'Rows').map(({ id }) => id);
}

function mayClash(layout: Layout): boolean {
  let clashes = clashingLayouts.get(layout);
  if (clashes !== undefined) return clashes;
  const ids = [...plainBagsOf(layout).flatMap((bag) => [...bag.slots.keys()]), ...listIdsOf(layout)];
  clashes = new Set(ids).size < ids.length || ids.some((id) => EVER_TAKEN.has(id));
  // A layout without a signature may still be edited.
  if (layout.signature !== undefined) clashingLayouts.set(layout, clashes);
  return clashes;
}
