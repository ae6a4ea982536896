import type { IndexDefinition } from '@strolch/engine';
import { KeyMap, type Engine } from '@strolch/engine/internal';
import { hasRules, TEMPLATE, type ElementKey, type RootElement, type TemplateDefinition } from '@strolch/model';
import { Schema, type Reference, type SchemaField } from '@strolch/model/internal';
import type { TypeKey } from '@strolch/query/internal';
import { storedTemplates } from './catalog.js';

export type { TypeKey };

/** A relation, with the schema that has it. */
export interface Incoming extends Reference {
  readonly schema: Schema;
}

const SCHEMAS = new WeakMap<RootElement, Schema>();

/** The template must be read-only. */
export function schemaOf(template: RootElement): Schema {
  return SCHEMAS.get(template) ?? SCHEMAS.set(template, new Schema(template)).get(template)!;
}

/** The templates with rules that a realm has at one time. */
export class Rulebook {
  readonly #schemas = new KeyMap<Schema>();
  readonly #incoming = new KeyMap<Incoming[]>();
  #ranks: Map<Schema | undefined, number> | undefined;

  constructor(
    readonly schemas: readonly Schema[],
    readonly version: number,
  ) {
    for (const schema of schemas) {
      this.#schemas.set(schema.template, schema);
      for (const reference of schema.references) {
        const key = templateKeyOf(reference.target);
        this.#incoming.set(key, [...(this.#incoming.at(key) ?? []), { schema, ...reference }]);
      }
    }
  }

  /** What the rules need so that no check reads a whole type. */
  get indexes(): IndexDefinition[] {
    return this.schemas.flatMap(({ objectType, type, uniques, references }) =>
      [...uniques, ...references].map(({ key }) => ({ objectType, type, bagId: key.bagId, parameterId: key.id })),
    );
  }

  schemaFor({ objectType, type }: TypeKey): Schema | undefined {
    return this.#schemas.get(objectType, TEMPLATE, type);
  }

  /** The relations that point at a type. */
  incomingTo({ objectType, type }: TypeKey): readonly Incoming[] | undefined {
    return this.#incoming.get(objectType, TEMPLATE, type);
  }

  /** In an order that does not depend on that of the writes: types after those that they point at, and then by id. */
  targetsFirst<K extends ElementKey>(keys: readonly K[]): K[] {
    const ranks = (this.#ranks ??= this.#rank());
    const rankOf = (key: K): number => ranks.get(this.schemaFor(key)) ?? -1;
    return keys.toSorted((a, b) => rankOf(a) - rankOf(b) || (a.id < b.id ? -1 : 1));
  }

  /** As it will be with this schema for a type, or with none. */
  with({ objectType, type }: TypeKey, schema: Schema | undefined): Rulebook {
    const others = this.schemas.filter((known) => known.objectType !== objectType || known.type !== type);
    return new Rulebook(schema ? [...others, schema] : others, this.version);
  }

  #rank(): Map<Schema | undefined, number> {
    const [ranks, entered] = [new Map<Schema | undefined, number>(), new Set<Schema>()];
    const visit = (schema: Schema | undefined): void => {
      if (!schema || entered.has(schema)) return;
      entered.add(schema);
      for (const { target } of schema.references) visit(this.schemaFor(target));
      ranks.set(schema, ranks.size);
    };
    this.schemas.toSorted((a, b) => (a.template.locator < b.template.locator ? -1 : 1)).forEach(visit);
    return ranks;
  }
}

/** The rules of a running realm: those of its stored templates, and the functions of this agent's definitions. */
export class RealmRules {
  readonly hasFunctions: boolean;
  readonly #definitions = new KeyMap<TemplateDefinition>();
  readonly #unknownColumns = new WeakMap<Schema, SchemaField[]>();
  #book: Rulebook | undefined;
  #loading: Promise<void> | undefined;

  constructor(
    private readonly engine: Engine,
    definitions: readonly TemplateDefinition[],
  ) {
    this.hasFunctions = definitions.some(({ options }) => options.beforeCommit !== undefined);
    for (const definition of definitions) this.#definitions.set(templateKeyOf(definition), definition);
  }

  /** Undefined if the templates have to be read again. */
  get known(): Rulebook | undefined {
    return this.#book?.version === this.engine.rulesVersion ? this.#book : undefined;
  }

  async current(): Promise<Rulebook> {
    while (!this.known) await (this.#loading ??= this.#load().finally(() => (this.#loading = undefined)));
    return this.known;
  }

  definitionOf({ objectType, type }: TypeKey): TemplateDefinition | undefined {
    return this.#definitions.get(objectType, TEMPLATE, type);
  }

  /** The columns that a newer agent has added to rows of this agent's definition. */
  unknownColumnsOf(schema: Schema): readonly SchemaField[] {
    let unknown = this.#unknownColumns.get(schema);
    if (!unknown) {
      const own = this.definitionOf(schema)?.template;
      unknown = schema.bags
        .flatMap(({ fields }) => fields)
        .filter(({ isColumn, bagId, id }) => isColumn && own?.hasParameterBag(bagId) && !own.hasParameter(bagId, id));
      this.#unknownColumns.set(schema, unknown);
    }
    return unknown;
  }

  async #load(): Promise<void> {
    const { rulesVersion } = this.engine;
    const schemas = (await storedTemplates(this.engine)).filter(hasRules).map(schemaOf);
    this.#book = new Rulebook(schemas, rulesVersion);
  }
}

export function templateKeyOf({ objectType, type }: TypeKey): ElementKey {
  return { objectType, type: TEMPLATE, id: type };
}
