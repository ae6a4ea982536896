import type { ReadTransaction, SearchResult } from '@strolch/agent';
import { contextOfCaller } from '@strolch/agent/internal';
import { quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { orderIn, pathOf, type OrderKey, type Scope, type SourceData } from '@strolch/query/internal';
import { assertNothingHidden } from './hidden.js';
import { itemsIn, reading } from './items.js';
import { keyOf, type Listed } from './matches.js';

const HEADERS = ['id', 'name', 'date', 'state', 'updated'] as const;

export interface AskedKey {
  readonly key: OrderKey;
  /** How it was written, unless a template has vouched for it. */
  readonly unchecked: string | undefined;
}

/** Reads `-price,name`. `descending` turns every key around. */
export function orderOf(
  tx: ReadTransaction,
  listed: Listed,
  asked: string | undefined,
  descending: boolean,
): AskedKey[] {
  const orderBy = asked !== undefined && /[^,\s]/.test(asked) ? asked : listed.usualOrder;
  const context = contextOfCaller(tx);
  const [scope, template] = [context.catalog.scopeOf(keyOf(listed)), context.catalog.templateOf(keyOf(listed))];
  // A parameter's own id may have commas and spaces.
  const whole = parameterIn(orderBy);
  const isOneKey = whole !== undefined && template?.getParameter(whole.bagId, whole.id)?.hidden === false;
  const items = isOneKey ? [{ text: orderBy, position: { line: 1, column: 1 } }] : itemsIn(orderBy);

  const paths: string[] = [];
  return Array.from(items, (item) => {
    const [, sign = '', name = item.text] = (isOneKey ? undefined : /^([+-]?)\s*(.*)$/s.exec(item.text)) ?? [];
    const direct = headerIn(name, scope) ?? (isPath(name, scope) ? undefined : parameterIn(name));
    const isGuarded = direct?.kind === 'parameter' && !listed.isInspected;
    if (isGuarded) assertNothingHidden(template, { orderBy: name });
    // With the keys before it, since the limits are on all together.
    paths.push(direct ? 'id' : `+${name}`);
    const named = reading(item, () => orderIn(scope, paths, context)).at(-1)!.source;
    const source = isGuarded ? { ...direct, visibleOnly: true as const } : (direct ?? named);
    return {
      key: { source, reversed: (sign === '-') !== descending },
      unchecked: (direct ?? !template) ? name : undefined,
    };
  });
}

/** One warning for each parameter in the order that no match has. Mostly the page shows that one has it. */
export async function warningsOf(
  order: readonly AskedKey[],
  matches: SearchResult<RootElement>,
  page: readonly RootElement[],
): Promise<string[]> {
  const warnings: string[] = [];
  for (const { key, unchecked } of order) {
    const { source } = key;
    if (unchecked === undefined || source.kind !== 'parameter') continue;
    const hasIt = (element: RootElement): boolean => {
      const parameter = element.getParameter(source.bagId, source.id);
      return parameter !== undefined && !(parameter.hidden && source.visibleOnly);
    };
    if (page.some(hasIt) || !(await matches.filter(hasIt).isEmpty()) || (await matches.isEmpty())) continue;
    const outcome = order.length === 1 ? 'they are ordered by id' : 'it does not order them';
    warnings.push(`No element has the parameter ${quote(unchecked)}, so ${outcome}.`);
  }
  return warnings;
}

/** In any case, and also where the kind lacks it, unless the template has a field of that name in its place. */
function headerIn(name: string, scope: Scope): SourceData | undefined {
  const kind = HEADERS.find((header) => header === name.toLowerCase());
  if (!kind) return undefined;
  const [header, field] = [scope.fields.get(kind), scope.fields.get(name)];
  const kindHasIt = header !== undefined && 'source' in header && header.source.kind === kind;
  return kindHasIt || !field || field.hidden ? { kind } : undefined;
}

/** `bag:parameter` needs no template, since elements can have parameters that theirs lacks. */
function parameterIn(name: string): Extract<SourceData, { kind: 'parameter' }> | undefined {
  const [, bagId, id] = /^([^:]+):(.+)$/s.exec(name) ?? [];
  return bagId && id ? { kind: 'parameter', bagId, id } : undefined;
}

function isPath(name: string, scope: Scope): boolean {
  const [first, ...rest] = pathOf(name, scope);
  const field = rest.length > 0 ? scope.find(first!.id, first!.bagId) : undefined;
  return field !== undefined && 'source' in field && field.target !== undefined && !field.hidden;
}
