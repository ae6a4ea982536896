// The order in which a form shows an element's fields and lists.
import { listsOf, plainBagsOf } from '../api/bags';
import { parametersOf, type Bag, type Parameter, type RootElement } from '../api/elements';

/** Without a parameter, it is the list of rows that the bag holds. */
export interface Entry {
  bag: Bag;
  parameter?: Parameter;
}

export interface Section {
  /** Undefined for the fields of a definition, which knows nothing of bags. */
  bag?: Bag;
  entries: Entry[];
}

const entriesOf = (bag: Bag): Entry[] => parametersOf(bag).map((parameter) => ({ bag, parameter }));
const indexOf = ({ parameter }: Entry): number => parameter?.index ?? 0;

export function sectionsOf(element: RootElement): Section[] {
  const bags = plainBagsOf(element);
  const fields = bags.filter(({ holds }) => holds === 'Fields').flatMap(entriesOf);
  const lists = listsOf(element).map((bag) => ({ bag }));
  const others = bags.filter(({ holds }) => !holds).map((bag) => ({ bag, entries: entriesOf(bag) }));
  if (fields.length > 0) return [{ entries: inDefinedOrder(fields, lists) }, ...others];
  return lists.length > 0 ? [...others, { entries: lists }] : others;
}

/** A definition numbers its fields from 1, whatever their bags, and a list stands where a number is missing. */
function inDefinedOrder(fields: Entry[], lists: Entry[]): Entry[] {
  const isNumbered = fields.every((field) => indexOf(field) <= fields.length + lists.length);
  const [entries, waiting]: [Entry[], Entry[]] = [[], [...lists]];
  for (const field of fields.toSorted((a, b) => indexOf(a) - indexOf(b))) {
    if (isNumbered) entries.push(...waiting.splice(0, Math.max(0, indexOf(field) - entries.length - 1)));
    entries.push(field);
  }
  return [...entries, ...waiting];
}
