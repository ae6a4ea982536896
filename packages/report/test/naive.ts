/** The rules of a report, in the plainest form: whole arrays of plain objects, with no compiling and no early steps. */

export interface Thing {
  id: string;
  name: string;
  n?: number | undefined;
  word?: string | undefined;
  /** By type: one id, a list of them, or a bag of values by id. */
  links: Record<string, string | string[] | Record<string, number>>;
}

export type Data = Record<string, Thing[]>;
export type Read = [type: string, what: 'id' | 'name' | 'n' | 'word' | 'value' | 'inherited'];
export type Column = { read: Read; aggregate?: 'count' | 'sum' | 'min' | 'max' | undefined };

export interface Question {
  /** Holder and target, each holder before the joins that build on it. */
  joins: [string, string][];
  /** Whether each Note that links to the base gives a row. */
  notes: boolean;
  filters: { read: Read; key: string; negated: boolean; operand: number | string }[];
  missingPasses: boolean;
  ids: Record<string, string[]>;
  columns: Column[];
  ordering: Read[];
  descending: boolean;
}

type Row = Record<string, any>;

export function evaluate(data: Data, question: Question): string[][] {
  const find = (type: string, id) => data[type].find((thing) => thing.id === id);
  const valueOf = (row: Row, [type, what]: Read) => {
    if (what === 'value') return row.value;
    let thing = row[type];
    if (what !== 'inherited' || !thing) return thing?.[what];
    while (thing && thing.word === undefined) thing = find(type, thing.links.parent);
    return thing?.word ?? '';
  };

  let rows: Row[] = data.Book.map((Book) => ({ Book }));
  for (const [holder, target] of question.joins) {
    rows = rows.flatMap((row) => {
      const link = row[holder]?.links[target] ?? '';
      const entries =
        typeof link === 'string' || Array.isArray(link) ? [link].flat().map((id) => [id]) : Object.entries(link);
      const joined = entries.map(([id, value]) => ({ ...row, [target]: find(target, id), value: value ?? row.value }));
      return joined.length > 0 ? joined : [row];
    });
  }
  if (question.notes) {
    rows = rows.flatMap((row) => {
      const notes = data.Note.filter(({ links }) => links.Book === row.Book.id);
      return notes.length > 0 ? notes.map((Note) => ({ ...row, Note })) : [row];
    });
  }

  for (const { read, key, negated, operand } of question.filters) {
    rows = rows.filter((row) => {
      const value = valueOf(row, read);
      if (value === undefined) return question.missingPasses;
      const contains = typeof value === 'string' ? value.includes(operand as string) : value === operand;
      const outcomes = { GreaterThan: value > operand, LessThan: value < operand, Contains: contains };
      return (outcomes[key] ?? value === operand) !== negated;
    });
  }
  for (const [type, ids] of Object.entries(question.ids)) rows = rows.filter((row) => ids.includes(row[type]?.id));

  const compare = (a, b) => {
    if (a === undefined || b === undefined) return a === b ? 0 : a === undefined ? -1 : 1;
    const [x, y] = [a, b].map((value) => (typeof value === 'string' ? value.toLowerCase() : value));
    return (x < y ? -1 : x > y ? 1 : 0) * (question.descending ? -1 : 1);
  };
  const { columns, ordering } = question;
  if (columns.every(({ aggregate }) => !aggregate)) {
    rows.sort(
      (a, b) =>
        ordering.map((read) => compare(valueOf(a, read), valueOf(b, read))).find(Boolean) ??
        (a.Book.id < b.Book.id ? -1 : +(a.Book.id > b.Book.id)),
    );
    return rows.map((row) => columns.map(({ read }) => String(valueOf(row, read) ?? '')));
  }

  const keys = columns.filter(({ aggregate }) => !aggregate);
  const groups = new Map<string, Row[]>(keys.length === 0 ? [['[]', []]] : []);
  for (const row of rows) {
    const key = JSON.stringify(keys.map(({ read }) => valueOf(row, read)));
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()].map((group) =>
    columns.map(({ read, aggregate }) => {
      if (!aggregate) return String(valueOf(group[0], read) ?? '');
      const values = group.map((row) => valueOf(row, read)).filter((value) => value !== undefined);
      if (aggregate === 'count') return String(values.length);
      if (values.length === 0) return '';
      return String(aggregate === 'sum' ? values.reduce((sum, value) => sum + value) : Math[aggregate](...values));
    }),
  );
}
