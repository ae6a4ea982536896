import { Action, Activity, Duration, Order, Resource, STATES, Version } from '@strolch/model';
import fc from 'fast-check';

const awkward = [
  ',',
  ';',
  ' ',
  '\t',
  '\n',
  '\r',
  '\r\n',
  '&',
  '<',
  '>',
  '"',
  "'",
  ']]>',
  '\\',
  '/',
  '%2F',
  'ü',
  '😀',
  'a',
  '0',
];
const outsideXml = ['\0', '\u0001', '\ud800', '\udfff', '\uffff', '\\u0000'];
const joined = (pieces: string[], minLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 6 }).map((parts) => parts.join(''));

const label = fc.oneof(joined(awkward, 1), fc.constantFrom('__proto__', 'constructor', '1', 'Bag'));
const trimmedLabel = label.map((text) => text.trim() || 'x');
const text = fc.oneof(joined([...awkward, ...outsideXml], 0), fc.string({ unit: 'binary', maxLength: 20 }));
const item = text.map((value) => value || ' ');
const integer = fc.integer();
const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const float = fc.oneof(fc.double(), fc.constantFrom(NaN, -0, Infinity, -Infinity, 0.1 + 0.2));
const time = fc.oneof(fc.integer({ min: -4e12, max: 4e12 }), fc.integer({ min: -8.6e15, max: 8.6e15 }), fc.constant(0));
const small = fc.integer({ min: -400, max: 400 });
const duration = fc
  .record({ years: small, months: small, days: small, seconds: integer, milliseconds: small }, { requiredKeys: [] })
  .map((parts) => Duration.of(parts));
const few = <T>(of: fc.Arbitrary<T>) => fc.array(of, { maxLength: 3 });
const distinct = <T extends { id: string }>(of: fc.Arbitrary<T>, maxLength = 3) =>
  fc.uniqueArray(of, { selector: (entry) => entry.id, maxLength });

const description = {
  id: trimmedLabel,
  name: trimmedLabel,
  interpretation: fc.option(label, { nil: undefined }),
  uom: fc.option(label, { nil: undefined }),
  hidden: fc.boolean(),
  index: fc.oneof(fc.constant(0), integer),
};
const common = {
  Boolean: fc.boolean(),
  Integer: integer,
  Long: long,
  Float: float,
  IntegerList: few(integer),
  FloatList: few(float),
};
const parameterValues = {
  ...common,
  String: text,
  Text: text,
  Date: time.map((millis) => new Date(millis)),
  Duration: duration,
  StringList: few(item),
  LongList: few(long),
};
const timedValues = { ...common, StringSet: few(item) };
const perType = (values: object, fields: (value: fc.Arbitrary<any>) => object): fc.Arbitrary<any> =>
  fc.oneof(...Object.entries(values).map(([type, value]) => fc.record({ type: fc.constant(type), ...fields(value) })));

const parameter = perType(parameterValues, (value) => ({ ...description, value }));
const timedState = perType(timedValues, (value) => ({ ...description, values: few(fc.record({ time, value })) }));
const change = perType(timedValues, (value) => ({
  time,
  value,
  stateId: fc.option(label, { nil: undefined }),
  inverse: fc.boolean(),
}));
const bags = distinct(fc.record({ id: label, name: label, type: label, parameters: distinct(parameter, 6) }));
const header = { id: label, name: label, type: label, bags, policies: few(fc.tuple(trimmedLabel, trimmedLabel)) };
const state = fc.constantFrom(...STATES);

function withPolicies<E extends Resource | Order | Activity | Action>(element: E, { policies }: any): E {
  for (const [type, key] of policies) element.setPolicyDef(type, `key:${key}`);
  return element;
}

function buildActivity(init: any): Activity {
  const activity = withPolicies(new Activity(init), init);
  for (const step of init.steps)
    activity.addElement(step.steps ? buildActivity(step) : withPolicies(new Action(step), step));
  return activity;
}

const action = fc.record({
  ...header,
  id: trimmedLabel,
  name: trimmedLabel,
  state,
  resourceId: label,
  resourceType: label,
  changes: few(change),
});
const activityInit = (depth: number): fc.Arbitrary<any> =>
  fc.record({
    ...header,
    timeOrdering: fc.constantFrom('Series', 'Parallel'),
    steps: distinct(depth === 0 ? action : fc.oneof(action, activityInit(depth - 1)), 2),
  });

const resource = fc.record({ ...header, states: distinct(timedState) }).map((init) => {
  const element = withPolicies(new Resource(init), init);
  for (const timed of init.states) element.addTimedState(timed);
  return element;
});
const order = fc
  .record({ ...header, state, date: parameterValues.Date })
  .map((init) => withPolicies(new Order(init), init));
const version = fc.record({
  version: fc.nat(),
  createdBy: trimmedLabel,
  updatedBy: trimmedLabel,
  created: time,
  updated: time,
});

/** Any root element, with the values that formats and databases dislike. */
export const anyElement = fc
  .tuple(fc.oneof(resource, order, activityInit(2).map(buildActivity)), version)
  .map(([element, init]) => {
    element.version = Version.of(init);
    return element;
  });

/** All that an element holds, read through its accessors and so independent of every serialised form. */
export function contentOf(element: any): object {
  const pick = (from: any, ...keys: string[]) => Object.fromEntries(keys.map((key) => [key, from[key]]));
  const byId = (parts: any[], view: (part: any) => object) =>
    parts.toSorted((a, b) => (a.id < b.id ? -1 : 1)).map(view);
  const described = ['id', 'name', 'type', 'interpretation', 'uom', 'hidden', 'index'];
  return {
    ...pick(element, 'objectType', 'id', 'name', 'type', 'version', 'date', 'state', 'timeOrdering'),
    ...pick(element, 'resourceId', 'resourceType', 'changes', 'policies'),
    bags: byId(element.parameterBags, (bag) => ({
      ...pick(bag, 'id', 'name', 'type'),
      parameters: byId(bag.parameters, (parameter) => pick(parameter, ...described, 'value')),
    })),
    timedStates: byId(element.timedStates ?? [], (timed) => pick(timed, ...described, 'values')),
    elements: element.elements?.map(contentOf),
  };
}
