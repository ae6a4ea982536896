import { quote } from '@strolch/errors';
import { PARAMETERS } from '@strolch/model';
import { RowLookup, type RelationTarget } from '@strolch/model/internal';
import type { Place } from '../faults.js';
import { Shape, type Member } from './shape.js';
import { parsePath, ROWS, targetOfEntry, type Entry, type ParameterPath, type Source } from './source.js';

/** Follows what a holder points at. */
export interface ForwardJoin {
  readonly kind: 'forward';
  readonly holder: Member;
  readonly target: Member;
  /** Undefined takes the one relation that points at the target's type. Without an id, it is a bag keyed by id. */
  readonly over: { readonly bagId: string; readonly id?: string | undefined } | undefined;
  /** For an additional join: the slot that is set in rows that have an additional element. */
  readonly onlyWith: number | undefined;
  readonly place: Place;
}

/** Takes the rows of a holder's list, which the target's `list` names. */
export interface RowsJoin extends Omit<ForwardJoin, 'kind' | 'over'> {
  readonly kind: 'rows';
}

/** Adds the elements whose `joinParam` equals the holder's `joinWith`. */
export interface AdditionalJoin {
  readonly kind: 'additional';
  readonly holder: Member;
  readonly target: Member;
  readonly joinParam: ParameterPath & { readonly place: Place };
  /** Without a path, it is the holder's id. */
  readonly joinWith: { readonly path: ParameterPath | undefined; readonly place: Place };
  readonly matchSlot: number;
  /** Set if `joinParam` is a column of a list that is joined too: that member gets the rows which have the key. */
  lines?: Member;
}

export type Join = ForwardJoin | RowsJoin | AdditionalJoin;

interface Declaration {
  readonly entry: Entry;
  readonly target: RelationTarget;
  readonly alias: string;
  readonly isRows?: boolean;
}

const ADDITIONAL_TYPE = 'additionalType';
/** Each join makes every row wider, and the pipeline that it passes longer. */
const MOST_JOINS = 1000;

/** The members of the rows, and the joins in an order in which they can run. Undefined if there can be no rows. */
export function readJoins(source: Source): { shape: Shape; joins: Join[] } | undefined {
  const declare = (entry: Entry | undefined, alias?: string): Declaration[] => {
    const target = entry && targetOfEntry(entry);
    return target ? [{ entry, target, alias: alias ?? entry.value }] : [];
  };
  const declareAll = (bagId: string): Declaration[] =>
    source.entriesOf(bagId).flatMap((entry) => {
      const { id, interpretation } = entry.parameter;
      if (interpretation !== ROWS) return declare(entry, id);
      return [{ entry, target: { objectType: 'Resource', type: id }, alias: id, isRows: true }];
    });

  const baseEntry = source.require(PARAMETERS, 'objectType');
  const [base] = declare(baseEntry, baseEntry?.parameter.uom);
  if (!base) return undefined;
  const hasAdditional = source.resource.hasParameterBag(ADDITIONAL_TYPE);
  const first = declareAll('joins');
  const additional = hasAdditional ? declare(source.require(ADDITIONAL_TYPE, 'objectType')) : [];
  const further = hasAdditional ? declareAll('additionalJoins') : [];
  if (!hasAdditional && source.resource.hasParameterBag('additionalJoins'))
    source.place.at('additionalJoins').warn(`It has no effect without the bag ${ADDITIONAL_TYPE}.`);

  const count = first.length + additional.length + further.length;
  if (count > MOST_JOINS)
    return source.place.at('joins').fail(`There are ${count} joins, which is more than the limit of ${MOST_JOINS}.`);

  const builder = new JoinBuilder([base, ...first, ...additional, ...further]);
  builder.addMember(base, false);
  builder.addForward(first, undefined);
  if (additional[0]) builder.addForward(further, builder.addAdditional(source, additional[0]));
  return builder;
}

class JoinBuilder {
  readonly shape = new Shape();
  readonly joins: Join[] = [];

  constructor(private readonly declarations: readonly Declaration[]) {}

  /** As in Java, the additional side may name a member again, and then replaces its element. */
  addMember(declaration: Declaration, mayReplace: boolean): Member | undefined {
    const { entry, target, alias, isRows } = declaration;
    const shared = this.declarations.some((other) => other !== declaration && other.target.type === target.type);
    const name = shared ? alias : target.type;
    const taken = this.shape.members.find((member) => member.name === name);
    // Nobody narrows a report to single rows, so they are no facet.
    const [hidden, index] = [isRows ?? entry.parameter.hidden, entry.parameter.index];
    if (!taken) return this.shape.add({ ...target, name, alias, hidden, index, place: entry.place });
    const isSame = taken.objectType === target.objectType && taken.type === target.type && !isRows && !taken.list;
    if (mayReplace && isSame) return taken;
    return entry.place.fail(`The rows already hold ${quote(name)}. Give this join another id, and use that as Uom.`);
  }

  addForward(declarations: readonly Declaration[], onlyWith: number | undefined): void {
    const targets = declarations.map((declaration) => this.addMember(declaration, onlyWith !== undefined));
    const waiting = new Map<Member, ForwardJoin | RowsJoin>();
    declarations.forEach(({ entry: { value, place }, isRows }, at) => {
      const [, holderName = value, bagId, id] = /^(.+):Bags\/([^/]+)(?:\/([^/]+))?$/.exec(value) ?? [];
      const holder = this.shape.find(holderName) ?? place.fail(this.shape.explainUnknown(holderName));
      const target = targets[at];
      if (!target) return;
      if (isRows) {
        if (!bagId || id) return place.fail(`${quote(value)} names no list. Write <element>:Bags/<list>.`);
        if (!holder) return;
        try {
          target.list = { holder, lookup: new RowLookup(bagId, target.type), positionSlot: this.shape.newSlot() };
        } catch (error) {
          return place.failWith(error, 'Its id is the type of the rows. ');
        }
        if (!this.#joinByKey(target)) waiting.set(target, { kind: 'rows', holder, target, onlyWith, place });
        return;
      }
      if (bagId && !id) target.entrySlots = { key: this.shape.newSlot(), value: this.shape.newSlot() };
      const over = bagId ? { bagId, id } : undefined;
      if (holder) waiting.set(target, { kind: 'forward', holder, target, over, onlyWith, place });
    });

    const schedule = (join: ForwardJoin | RowsJoin, path: readonly Join[]): void => {
      if (path.includes(join)) {
        const circle = [...path.slice(path.indexOf(join)), join].map(({ target }) => target.name);
        return join.place.fail(`The joins are circular: ${circle.join(' needs ')}.`);
      }
      const before = waiting.get(join.holder);
      if (before) schedule(before, [...path, join]);
      if (waiting.delete(join.target)) join.target.readyAfter = this.joins.push(join);
    };
    for (const join of waiting.values()) schedule(join, []);
    for (const target of targets) if (target?.list?.holder.list) target.place.fail('A row holds no list.');
  }

  /** If the additional elements are found by a column of this list, that join brings the rows too. */
  #joinByKey(lines: Member): boolean {
    const [join, { holder, lookup }] = [this.joins.at(-1), lines.list!];
    if (join?.kind !== 'additional' || join.lines || join.target !== holder || join.joinParam.bagId !== lookup.listId)
      return false;
    join.lines = lines;
    lines.readyAfter = this.joins.length;
    return true;
  }

  /** Gives the slot that tells whether a row has an additional element. */
  addAdditional(source: Source, declaration: Declaration): number {
    const matchSlot = this.shape.newSlot();
    const [param, other] = ['joinParam', 'joinWith'].map((id) => source.require(ADDITIONAL_TYPE, id));
    const pathOf = ({ value, place }: Entry, remedy = ''): ParameterPath | undefined =>
      parsePath(value) ?? place.fail(`${quote(value)} names no parameter. Write Bags/<bag>/<parameter>${remedy}.`);
    const paramPath = param && pathOf(param);
    const path = other && other.value !== '$id' ? pathOf(other, ' or $id') : undefined;
    const holder =
      other &&
      (this.shape.find(other.parameter.uom) ?? other.place.fail(this.shape.explainUnknown(other.parameter.uom)));
    const target = this.addMember(declaration, true);
    if (paramPath && holder && target) {
      const [joinParam, joinWith] = [
        { ...paramPath, place: param.place },
        { path, place: other.place },
      ];
      target.readyAfter = this.joins.push({ kind: 'additional', holder, target, joinParam, joinWith, matchSlot });
    }
    return matchSlot;
  }
}
