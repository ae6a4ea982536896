// What changes from one form of a template or report to another, in words.
import { quote } from '@strolch/errors';
import { PARAMETERS, RELATIONS, TEMPLATE, type AnyElement, type Parameter, type ParameterBag } from '@strolch/model';
import { besideBags, contentText, steadyText } from './wanted.js';

export interface Difference {
  /** A field that is `retired` is no longer defined, and keeps its values. One that is `dropped` loses them. */
  readonly kind: 'added' | 'renamed' | 'converted' | 'retired' | 'dropped' | 'rule' | 'changed' | 'removed';
  /** Such as `price`, `lines.quantity` or `step pack`. */
  readonly field: string;
  readonly message: string;
}

type Aspects = Readonly<Record<string, unknown>>;

/** A parameter, a list of rows, or a column of one. */
interface Field {
  readonly type: string;
  readonly rules: Aspects & { readonly renamedFrom?: string };
  readonly description: Aspects;
  /** For a column, the id of its list. */
  readonly list?: string | undefined;
  readonly id: string;
}

const MOST_IN_SUMMARY = 10;
/** They say how to get from one form to the next, and are told as what they do. */
const STEPS = ['renamedFrom', 'drop', 'replaces'];

/** Empty only if the two say the same. Without `from`, all fields are new. */
export function differencesOf(from: AnyElement | undefined, to: AnyElement): Difference[] {
  if (!from) return [...fieldDifferences(undefined, to)];
  if (contentText(from) === contentText(to)) return [];
  const found = [...fieldDifferences(from, to), ...bagDifferences(from, to), ...otherDifferences(from, to)];
  const message = 'The order of the fields changes, or what they were renamed from.';
  return found.length > 0 ? found : [{ kind: 'changed', field: '', message }];
}

/** A few sentences, or none. */
export function summaryOf(differences: readonly Difference[]): string {
  const told = differences.slice(0, MOST_IN_SUMMARY).map(({ message }) => message);
  if (differences.length > told.length) told.push(`There are ${differences.length - told.length} more.`);
  return told.join(' ');
}

function* fieldDifferences(from: AnyElement | undefined, to: AnyElement): Generator<Difference> {
  const [before, after] = [fieldsOf(from), fieldsOf(to)];
  const left = new Set(before.keys());
  const formerNameOf = ({ list, id, rules }: Field, name: string): string | undefined => {
    const lists = list === undefined ? [''] : [list, after.get(list)?.rules.renamedFrom].map((one) => `${one}.`);
    const prefixed = lists.flatMap((prefix) => [prefix + id, prefix + rules.renamedFrom]);
    const inBag = name.slice(0, name.length - id.length) + rules.renamedFrom;
    return [name, ...(rules.renamedFrom ? [inBag] : []), ...(list ? prefixed : [])].find((one) => left.has(one));
  };
  for (const [name, field] of after) {
    const formerName = formerNameOf(field, name);
    const former = before.get(formerName ?? '');
    if (formerName === undefined || !former) {
      const rules = Object.entries(withoutSteps(field.rules)).map(([rule, value]) =>
        value === true ? rule : `${rule} ${show(value)}`,
      );
      yield difference('added', name, `is added (${[field.type, ...rules].join(', ')})`);
      continue;
    }
    left.delete(formerName);
    if (former.id !== field.id) yield difference('renamed', name, `is renamed from ${formerName}`);
    if (former.type !== field.type)
      yield difference('converted', name, `is converted from ${former.type} to ${field.type}`);
    yield* changes('rule', name, withoutSteps(former.rules), withoutSteps(field.rules));
    // A new type has another empty value.
    const unlessConverted = former.type === field.type ? {} : { value: undefined, default: undefined };
    yield* changes(
      'changed',
      name,
      { ...former.description, ...unlessConverted },
      { ...field.description, ...unlessConverted },
    );
  }
  const [droppedBefore, dropped] = [dropsOf(from), dropsOf(to)];
  for (const name of dropped)
    if (!droppedBefore.includes(name)) yield difference('dropped', name, 'is dropped, and its values are deleted');
  for (const name of left) {
    const { list, id } = before.get(name)!;
    if (dropped.includes(list ? name : id) || (list && left.has(list))) continue;
    yield to.type === TEMPLATE
      ? difference('retired', name, 'is no longer defined, and keeps its values')
      : difference('removed', name, 'is removed');
  }
}

function* bagDifferences(from: AnyElement, to: AnyElement): Generator<Difference> {
  const headerOf = ({ name, type, holds, rules }: ParameterBag): Aspects => ({
    name,
    type,
    holds,
    ...withoutSteps({ ...rules }),
  });
  for (const id of new Set([...from.parameterBags, ...to.parameterBags].map((bag) => bag.id))) {
    const [former, bag] = [from.getParameterBag(id), to.getParameterBag(id)];
    if ((bag ?? former)!.holds === 'Rows') continue;
    if (former && bag) yield* changes('changed', `bag ${id}`, headerOf(former), headerOf(bag));
    // One with parameters has been told of by them.
    else if ((bag ?? former)!.parameters.length === 0) yield presence(`bag ${id}`, bag !== undefined);
  }
}

function* otherDifferences(from: AnyElement, to: AnyElement): Generator<Difference> {
  const [before, after] = [partsOf(from), partsOf(to)];
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const [former, part] = [before.get(name), after.get(name)];
    if (!former || !part) yield presence(name, part !== undefined);
    else if (former.text !== part.text)
      yield difference('changed', name, part.isShown ? `changes from ${former.text} to ${part.text}` : 'changes');
  }
  const [formerOrder, order] = [stepsOf(from), stepsOf(to)].map((steps) =>
    steps.map(({ id }) => `step ${id}`).filter((name) => before.has(name) && after.has(name)),
  );
  if (formerOrder!.some((name, at) => name !== order![at])) yield difference('changed', 'steps', 'change their order');
}

/** All but the bags, by a name for people. */
function partsOf(element: AnyElement): Map<string, { readonly text: string | undefined; readonly isShown: boolean }> {
  const { policies = {}, timedStates = {}, ...header } = besideBags(element);
  const named = (prefix: string, parts: unknown, isShown: boolean) =>
    Object.entries(parts as Aspects).map(
      ([key, value]) => [prefix + key, { text: steadyText(value), isShown }] as const,
    );
  return new Map([
    ...named('its ', header, true),
    ...named('policy ', policies, true),
    ...named('timed state ', timedStates, false),
    ...stepsOf(element).map((step) => [`step ${step.id}`, { text: contentText(step), isShown: false }] as const),
  ]);
}

function stepsOf(element: AnyElement): readonly AnyElement[] {
  return element.objectType === 'Activity' ? element.elements : [];
}

function fieldsOf(element: AnyElement | undefined): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const bag of element?.parameterBags ?? []) {
    const list = bag.holds === 'Rows' ? bag.id : undefined;
    if (list) fields.set(list, { id: list, type: 'rows', rules: { ...bag.rules }, description: { label: bag.name } });
    for (const parameter of bag.parameters) {
      const { id } = parameter;
      const isBare = bag.id === PARAMETERS || (bag.id === RELATIONS && !element!.hasParameter(PARAMETERS, id));
      fields.set(
        list ? `${list}.${id}` : isBare ? id : `${bag.id}/${id}`,
        toField(parameter, element!.type === TEMPLATE, list),
      );
    }
  }
  return fields;
}

function toField(parameter: Parameter, isOfTemplate: boolean, list: string | undefined): Field {
  const { id, name, type, scale, optional, interpretation, uom, hidden, rules } = parameter;
  const value = parameter.isUnset ? undefined : parameter.valueAsString;
  const description = {
    label: name,
    [isOfTemplate ? 'default' : 'value']: value,
    optional,
    interpretation,
    uom,
    hidden,
  };
  return {
    id,
    list,
    type: scale === undefined ? type : `${type} with ${scale} decimals`,
    rules: { ...rules },
    description,
  };
}

function dropsOf(element: AnyElement | undefined): string[] {
  return (element?.parameterBags ?? []).flatMap(({ id, holds, rules: { drop = [] } }) =>
    drop.map((field) => (holds === 'Rows' ? `${id}.${field}` : field)),
  );
}

function withoutSteps(rules: Aspects): Aspects {
  return Object.fromEntries(Object.entries(rules).filter(([name]) => !STEPS.includes(name)));
}

function* changes(kind: 'rule' | 'changed', field: string, before: Aspects, after: Aspects): Generator<Difference> {
  for (const name of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [former, value] = [before[name], after[name]];
    if (steadyText(former) === steadyText(value)) continue;
    const aspect = kind === 'rule' ? `the rule ${name}` : `its ${name}`;
    if (kind === 'rule' && value === undefined) yield difference(kind, field, `loses ${aspect}`);
    else if (kind === 'rule' && former === undefined)
      yield difference(kind, field, `gains ${aspect}${value === true ? '' : ` ${show(value)}`}`);
    else yield difference(kind, field, `changes ${aspect} from ${show(former)} to ${show(value)}`);
  }
}

function presence(field: string, isThere: boolean): Difference {
  return isThere ? difference('added', field, 'is added') : difference('removed', field, 'is removed');
}

function difference(kind: Difference['kind'], field: string, what: string): Difference {
  return { kind, field, message: `${field} ${what}.` };
}

function show(value: unknown): string {
  if (value === undefined) return 'none';
  return Array.isArray(value) ? `[${value.map(show).join(', ')}]` : quote(value);
}
