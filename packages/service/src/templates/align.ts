import { Type } from '@sinclair/typebox';
import type { Command, ReadTransaction } from '@strolch/agent';
import { alignParameter } from '@strolch/agent/internal';
import { didYouMean, NotFoundError, quote, RuleError } from '@strolch/errors';
import { hasRules, OBJECT_TYPES, TEMPLATE, type RootElement } from '@strolch/model';
import { fitToSchema, Schema } from '@strolch/model/internal';
import { defineService, type Service } from '../service.js';
import { findTemplateMismatches, type TemplateMismatch } from './mismatches.js';

export interface AlignOptions {
  /** Defaults to all that have a template. */
  readonly types?: readonly string[] | undefined;
  /** Keeps a value that cannot be converted in a parameter such as `priceAsString`, instead of failing. */
  readonly setAside?: boolean | undefined;
}

export interface AlignArgument extends AlignOptions {
  /** Only tells what would be done. */
  readonly dryRun?: boolean | undefined;
}

export interface TemplateRepair extends TemplateMismatch {
  readonly outcome: 'added' | 'converted' | 'setAside' | 'blocked';
  /** As text. Undefined if the element lacked the parameter. */
  readonly oldValue: string | undefined;
  /** Undefined if it is blocked. */
  readonly newValue: string | undefined;
  /** The parameter that has the value that was set aside. */
  readonly keptAs?: string;
}

export interface Alignment {
  /** How many differ from their templates. */
  elements: number;
  /** How many parameters had each outcome. */
  readonly counts: Record<TemplateRepair['outcome'], number>;
  /** The first thousand of each outcome. */
  readonly repairs: TemplateRepair[];
}

const MOST_LISTED = 1000;

/** For use in a migration. `alignment` is set once it has run. It throws if any value is blocked. */
export function alignWithTemplatesCommand(options: AlignOptions = {}): Command & { alignment?: Alignment } {
  const command: Command & { alignment?: Alignment } = {
    async doCommand(tx) {
      const aligned: RootElement[] = [];
      const alignment = await align(tx, options, (element) => aligned.push(element));
      const first = alignment.repairs.find(({ outcome }) => outcome === 'blocked');
      if (first) {
        throw new RuleError(
          `${first.message} Its value ${quote(first.oldValue)} cannot be converted without loss, so nothing was changed. ` +
            `Such values: ${alignment.counts.blocked}. List them with dryRun, and correct them or use setAside.`,
        );
      }
      for (const element of aligned) tx.update(element);
      command.alignment = alignment;
    },
  };
  return command;
}

/** Gives elements the parameters and types of their templates, all or nothing. It removes nothing. */
export const alignWithTemplatesService: Service<AlignArgument, Alignment> = defineService<AlignArgument, Alignment>({
  name: 'strolch.AlignWithTemplates',
  argument: Type.Object(
    {
      types: Type.Optional(Type.Array(Type.String())),
      setAside: Type.Optional(Type.Boolean()),
      dryRun: Type.Optional(Type.Boolean()),
    },
    // A misspelt dryRun must not change anything.
    { additionalProperties: false },
  ),
  async run({ dryRun, ...options }, context) {
    if (dryRun) return context.read((tx) => align(tx, options));
    const command = alignWithTemplatesCommand(options);
    await context.transaction((tx) => tx.addCommand(command));
    return command.alignment!;
  },
});

async function align(
  tx: ReadTransaction,
  { types, setAside = false }: AlignOptions,
  take?: (aligned: RootElement) => void,
): Promise<Alignment> {
  const alignment: Alignment = {
    elements: 0,
    counts: { added: 0, converted: 0, setAside: 0, blocked: 0 },
    repairs: [],
  };
  for (const template of await templatesOf(tx, types)) {
    const frozen = template.getClone().freeze();
    const schema = hasRules(frozen) ? new Schema(frozen) : undefined;
    for await (const element of tx.stream(template.objectType, template.id)) {
      const mismatches = findTemplateMismatches(element, template);
      if (mismatches.length === 0) continue;
      const copy = element.getClone(true);
      const repairs = schema
        ? mendUnder(schema, copy, mismatches, setAside)
        : mismatches.map((mismatch) => mend(copy, template, mismatch, setAside));
      for (const repair of repairs)
        if (++alignment.counts[repair.outcome] <= MOST_LISTED) alignment.repairs.push(repair);
      alignment.elements++;
      take?.(copy);
    }
  }
  return alignment;
}

async function templatesOf(tx: ReadTransaction, types: readonly string[] | undefined): Promise<RootElement[]> {
  const templates: RootElement[] = [];
  for (const kind of OBJECT_TYPES) for await (const template of tx.stream(kind, TEMPLATE)) templates.push(template);
  const known = templates.map(({ id }) => id);
  const unknown = types?.find((type) => !known.includes(type));
  if (unknown !== undefined)
    throw new NotFoundError(`There is no template ${quote(unknown)}.${didYouMean(unknown, known)}`, { field: 'types' });
  return templates.filter(({ id }) => id !== TEMPLATE && (types?.includes(id) ?? true));
}

function mend(
  element: RootElement,
  template: RootElement,
  mismatch: TemplateMismatch,
  setAside: boolean,
): TemplateRepair {
  const { bagId, id } = mismatch;
  const old = element.getParameter(bagId, id);
  const [oldValue, former] = [old?.valueAsString, old?.toInit()];
  const valueNow = (): string => element.getParameter(bagId, id, true).valueAsString;
  if (alignParameter(element, template, bagId, id))
    return { ...mismatch, outcome: old ? 'converted' : 'added', oldValue, newValue: valueNow() };
  if (!setAside || !former) return { ...mismatch, outcome: 'blocked', oldValue, newValue: undefined };
  const isTaken = (name: string): boolean => element.hasParameter(bagId, name) || template.hasParameter(bagId, name);
  let keptAs = `${id}As${former.type}`;
  for (let n = 2; isTaken(keptAs); n++) keptAs = `${id}As${former.type}${n}`;
  element.addParameter(bagId, { ...former, id: keptAs });
  element.removeParameter(bagId, id);
  alignParameter(element, template, bagId, id);
  return { ...mismatch, outcome: 'setAside', oldValue, newValue: valueNow(), keptAs };
}

/** Only the rules know of renamed fields and of rows, so all but a value of the wrong type is left to them. */
function mendUnder(
  schema: Schema,
  element: RootElement,
  mismatches: readonly TemplateMismatch[],
  setAside: boolean,
): TemplateRepair[] {
  const { template } = schema;
  const repairs = mismatches.map((mismatch) =>
    mismatch.found && template.getParameterBag(mismatch.bagId, true).holds !== 'Rows'
      ? mend(element, template, mismatch, setAside)
      : undefined,
  );
  const before = element.getClone();
  // What it finds at fault, the commit names.
  fitToSchema(schema, element, true);
  return mismatches.map((mismatch, at) => {
    const [oldValue, newValue] = [before, element].map(
      (one) => one.getParameter(mismatch.bagId, mismatch.id)?.valueAsString,
    );
    return repairs[at] ?? { ...mismatch, outcome: mismatch.found ? 'converted' : 'added', oldValue, newValue };
  });
}
