import { entriesOf, type ModelTypeSelection, type Selection, type Selections } from '../selection.js';
import { printLiteral } from './literals.js';
import { printName } from './scanner.js';

/** The projection with every default spelt out. `parseProjection` gives it back; it is not percent-encoded. */
export function printProjection(selection: Selection): string {
  if (selection.kind === 'entity')
    return selection.bare ? `:${members(selection.tags)}` : `:(${members(selection.tags)})`;
  const params = Object.entries(selection.params).map(
    ([name, value]) => `;${printName(name)}=${printLiteral(selection.type.params![name]!, value)}`,
  );
  const { meta } = selection;
  return params.join('') + shape(selection) + (meta ? `@${plus(meta)}(${members(meta.fields)})` : '');
}

function shape(selection: ModelTypeSelection): string {
  switch (selection.kind) {
    case 'primitive':
      return '';
    case 'record':
      return selection.step ? `/${members(selection.fields)}` : `(${members(selection.fields)})`;
    case 'list':
      return `*${plus(selection.item)}(${printProjection(selection.item)})`;
    case 'map': {
      const keys = selection.keys?.map((key) => printLiteral(selection.type.key, key)).join(',') ?? '*';
      const item = printProjection(selection.item);
      return selection.step ? `/${keys}${plus(selection.item)}${item}` : `[${keys}]${plus(selection.item)}(${item})`;
    }
  }
}

function members(selections: Selections): string {
  return entriesOf(selections)
    .map(([name, selection]) => plus(selection) + printName(name) + printProjection(selection))
    .join(',');
}

function plus({ required }: Selection): string {
  return required ? '+' : '';
}
