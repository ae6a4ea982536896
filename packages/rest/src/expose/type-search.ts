import { StrolchSearch, type ReadTransaction } from '@strolch/agent';

export type Kind = 'Resource' | 'Order';

/** Guarded by the element privilege instead of by its name. */
export class TypeSearch extends StrolchSearch<Kind> {
  readonly name = 'strolch.TypeSearch';
  protected readonly objectTypes: readonly [Kind];

  constructor(
    objectType: Kind,
    private readonly type: string,
  ) {
    super();
    this.objectTypes = [objectType];
    this.types(type);
  }

  protected override assertAllowed(tx: ReadTransaction): void {
    tx.assertHasPrivilege('Get', { objectType: this.objectTypes[0], type: this.type });
  }
}
