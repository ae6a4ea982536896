import type { ReadTransaction } from '@strolch/agent';
import { contextOfCaller, viewerOf } from '@strolch/agent/internal';
import { quote, ValidationError } from '@strolch/errors';
import { stringifyJson, type JsonObject, type Parameter, type RootElement } from '@strolch/model';
import { targetOf } from '@strolch/model/internal';
import { namesFor, pathOf, type Name, type Names, type Outgoing } from '@strolch/query/internal';
import type { Scope, ScopeField, TypeKey } from '@strolch/query/internal';
import { Type } from '@strolch/service';
import { VISIBLE, type Form } from './forms.js';
import { itemsIn, reading } from './items.js';

/** A target counts each time that it stands in the answer. */
const LIMITS = { depth: 5, elements: 10_000, characters: 20_000_000 } as const;

export const ExpandQuery = Type.Object({
  expand: Type.Optional(
    Type.String({
      maxLength: 1000,
      description: "Relations whose ids are replaced by their targets' flat JSON, such as customer,lines.article",
    }),
  ),
});

/** A relation to expand, and those to expand in its targets. */
interface Branch extends Omit<Outgoing, 'hidden'> {
  readonly scope: Scope;
  readonly further: Branches;
}
type Branches = Map<ScopeField, Branch>;

/** An element in the answer, and how often it stands there. */
interface Written {
  readonly element: RootElement;
  readonly json: JsonObject;
  times: number;
}

/** What `expand` asks of one answer. Its mistakes and the privileges for its types are checked at once. */
export class Expansion {
  readonly #branches: Branches = new Map();
  readonly #used = { elements: 0, characters: 0 };

  constructor(
    private readonly tx: ReadTransaction,
    key: TypeKey,
    expand: string | undefined,
  ) {
    if (expand === undefined) return;
    const context = contextOfCaller(tx);
    const [scope, names] = [context.catalog.scopeOf(key), namesFor('expand', context)];
    for (const item of itemsIn(expand))
      reading(item, () => addPath(this.#branches, scope, pathOf(item.text, scope), names, 1));
  }

  async toJson(elements: readonly RootElement[], form: Form): Promise<JsonObject[]> {
    const written = elements.map((element) => ({ element, json: form.toJson(element), times: 1 }));
    for (const branch of this.#branches.values()) await this.#expand(written, form, branch);
    return written.map(({ json }) => json);
  }

  /** With one fetch for all holders. A target that is missing or refused stays an id, so the two look the same. */
  async #expand(holders: readonly Written[], form: Form, branch: Branch): Promise<void> {
    const timesById = new Map<string, number>();
    const references = holders.flatMap(({ element, json, times }) =>
      form.spotsIn(json, element, branch).flatMap((spot) => {
        const value = referenceIn(spot.parameter, branch.target);
        if (value === undefined) return [];
        const ids = [value].flat();
        this.#use('elements', ids.length * times);
        for (const id of ids) timesById.set(id, (timesById.get(id) ?? 0) + times);
        return { spot, value };
      }),
    );

    const [viewer, targets] = [viewerOf(this.tx), new Map<string, Written>()];
    for (const element of await this.tx.getAll(Array.from(timesById.keys(), (id) => ({ ...branch.target, id })))) {
      if (!element || !viewer.mayGet(element)) continue;
      const [json, times] = [VISIBLE.toJson(element), timesById.get(element.id)!];
      this.#use('characters', stringifyJson(json).length * times);
      targets.set(element.id, { element, json, times });
    }

    const shown = (id: string): unknown => targets.get(id)?.json ?? id;
    for (const { spot, value } of references) spot.replace(typeof value === 'string' ? shown(value) : value.map(shown));
    for (const further of branch.further.values()) await this.#expand([...targets.values()], VISIBLE, further);
  }

  #use(what: 'elements' | 'characters', amount: number): void {
    if ((this.#used[what] += amount) <= LIMITS[what]) return;
    const most = LIMITS[what].toLocaleString('en');
    throw refusal(`It would add more than ${most} ${what}. Ask for a smaller page, or for fewer relations.`);
  }
}

function addPath(branches: Branches, scope: Scope, path: readonly Name[], names: Names, depth: number): void {
  if (path.length === 0) return;
  if (depth > LIMITS.depth) throw refusal(`A path follows at most ${LIMITS.depth} relations.`);
  const first = scope.find(path[0]!.id, path[0]!.bagId);
  const rows = first && 'listId' in first ? first : undefined;
  const [name, ...rest] = rows ? path.slice(1) : path;
  if (!name) throw refusal(`Name a relation in the rows, as in ${rows!.listId}.<relation>.`);
  const field = (rows?.columns ?? scope).find(name.id, name.bagId);
  let branch = field && branches.get(field);
  if (!branch) {
    const { step, scope: inner } = names.follow(rows?.columns ?? scope, name);
    if (!field || step.kind !== 'targets')
      throw refusal(`${quote(name.id)} is no relation of ${scope.label}. List those that point at it with a filter.`);
    const { relation, objectType, type } = step;
    branch = { inRows: rows?.listId, relation, target: { objectType, type }, scope: inner, further: new Map() };
    branches.set(field, branch);
  }
  addPath(branch.further, branch.scope, rest, names, depth + 1);
}

/** Without rules, an element's parameter can differ from its template's: be hidden, or point at another type. */
function referenceIn(parameter: Parameter | undefined, target: TypeKey): string | readonly string[] | undefined {
  if (!parameter || parameter.hidden || !['String', 'StringList'].includes(parameter.type)) return undefined;
  const { objectType, type } = targetOf(parameter) ?? target;
  if (objectType !== target.objectType || type !== target.type) return undefined;
  const value = parameter.value as string | readonly string[] | null;
  return value === null || value === '' ? undefined : value;
}

function refusal(reason: string): ValidationError {
  return new ValidationError(`expand: ${reason}`, { field: 'expand' });
}
