import type { ReadTransaction } from '@strolch/agent';
import { schemaIn } from '@strolch/agent/internal';
import type { FlatInputOptions, RootElement } from '@strolch/model';
import { Faults } from '@strolch/model/internal';

/** How a flat body is taken into one element. */
export interface Intake {
  readonly options: FlatInputOptions;
  /** Set under rules, where refused values are told together with the rules that the others break. */
  readonly faults?: Faults;
}

/**
 * Under rules, the commit says what a new element lacks and gives out the numbers, and an update need not bring the
 * values of fields that the template no longer has.
 */
export async function intakeFor(
  tx: ReadTransaction,
  element: RootElement,
  use: 'create' | 'update',
  options: FlatInputOptions,
): Promise<Intake> {
  const schema = await schemaIn(tx, element);
  if (!schema) return { options };
  const { optional = [], nonEmpty = [], ignoreParameters = [] } = options;
  const needed = use === 'create' ? nonEmpty : idsIn(schema.template);
  return {
    options: {
      ...options,
      optional: optional === true || [...optional, ...idsIn(element).filter((id) => !needed.includes(id))],
      ignoreParameters: [...ignoreParameters, ...schema.sequences.map(({ id }) => id)],
    },
    faults: new Faults(),
  };
}

/** Those of the parameters and of the lists of rows. */
function idsIn({ parameterBags }: RootElement): string[] {
  const lists = parameterBags.filter(({ holds }) => holds === 'Rows').map(({ id }) => id);
  const plain = parameterBags.filter(({ holds, type }) => holds !== 'Rows' && !lists.includes(type));
  return [...lists, ...plain.flatMap(({ parameters }) => parameters.map(({ id }) => id))];
}
