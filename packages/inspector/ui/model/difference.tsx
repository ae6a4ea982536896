import { diffLines, diffWordsWithSpace } from 'diff';
import type { ReactNode } from 'react';
import type { RootElement } from '../api/elements';
import { Empty } from '../components/states';
import { Table, type Column } from '../components/table';
import { changesBetween, sourceOf, type Change } from './changes';

const MOST_CHANGES = 500;
/** Comparing long texts that share little takes quadratic time. */
const DIFF_MILLIS = 200;

function Words({ change: { before, after }, side }: { change: Change; side: 'before' | 'after' }): ReactNode {
  const [text, Mark] = side === 'before' ? ([before, 'del'] as const) : ([after, 'ins'] as const);
  if (!text) return <span className="muted">{text === '' ? 'empty' : '–'}</span>;
  const parts = /\s/.test(text) ? diffWordsWithSpace(before ?? '', after ?? '', { timeout: DIFF_MILLIS }) : undefined;
  if (!parts) return <Mark>{text}</Mark>;
  return parts.map(({ value, added, removed }, index) => {
    if (!added && !removed) return value;
    return added === (side === 'after') && <Mark key={index}>{value}</Mark>;
  });
}
const CHANGE_COLUMNS: Column<Change>[] = [
  { id: 'label', label: 'Field', cell: ({ label }) => label },
  { id: 'before', label: 'Before', className: 'prose', cell: (change) => <Words change={change} side="before" /> },
  { id: 'after', label: 'After', className: 'prose', cell: (change) => <Words change={change} side="after" /> },
];
/** By field, and below that by line, which also shows what fields do not: types, units, value changes. */
export function Difference({ older, newer }: { older: RootElement | undefined; newer: RootElement }): ReactNode {
  const before = older?.version?.deleted ? undefined : older;
  const changes = changesBetween(before, newer);
  const lines = diffLines(before ? sourceOf(before) : '', sourceOf(newer), { timeout: DIFF_MILLIS });
  if (lines?.every(({ added, removed }) => !added && !removed)) return <Empty title="Saved without a change" />;
  return (
    <>
      {changes.length > 0 && (
        <Table
          label="Changes"
          columns={CHANGE_COLUMNS}
          rows={changes.slice(0, MOST_CHANGES)}
          keyOf={(_, index) => String(index)}
        />
      )}
      {changes.length > MOST_CHANGES && (
        <p className="card-body muted">
          These are the first {MOST_CHANGES} of {changes.length} changes.
        </p>
      )}
      {lines && (
        <details className="more line-diff" open={changes.length === 0}>
          <summary>Compare the JSON</summary>
          <pre className="source">
            {lines.map(({ value, added, removed }, index) =>
              added ? <ins key={index}>{value}</ins> : removed ? <del key={index}>{value}</del> : value,
            )}
          </pre>
        </details>
      )}
    </>
  );
}
