import type { RootElement } from '@strolch/model';
import type { TypeKey } from '../data.js';
import { Scope, type Outgoing } from './scope.js';

/** A relation, with the type that has it. */
export interface Incoming extends Outgoing {
  readonly holder: TypeKey;
}

/** The templates of a realm at one time. */
export class Catalog {
  readonly #templates: ReadonlyMap<string, RootElement>;
  #relations: readonly Incoming[] | undefined;

  /** Of two for the same type, the later counts. */
  constructor(templates: Iterable<RootElement>) {
    this.#templates = new Map(Array.from(templates, (template) => [`${template.objectType}/${template.id}`, template]));
  }

  get types(): TypeKey[] {
    return Array.from(this.#templates.values(), ({ objectType, id }) => ({ objectType, type: id }));
  }

  templateOf({ objectType, type }: TypeKey): RootElement | undefined {
    return this.#templates.get(`${objectType}/${type}`);
  }

  scopeOf(key: TypeKey): Scope {
    return Scope.of(key, this.templateOf(key));
  }

  /** The relations that point at a type. */
  incomingTo({ objectType, type }: TypeKey): Incoming[] {
    this.#relations ??= [...this.#templates.values()].flatMap((template) => {
      const holder = { objectType: template.objectType, type: template.id };
      return this.scopeOf(holder).outgoing.map((outgoing) => ({ ...outgoing, holder }));
    });
    return this.#relations.filter(({ target }) => target.objectType === objectType && target.type === type);
  }
}
