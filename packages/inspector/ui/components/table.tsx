import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from 'lucide-react';
import { useEffect, useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import { PAGE_SIZES, useAddress } from './address';
import { IconButton } from './controls';
import { formatCount } from './format';

export interface Column<T> {
  id: string;
  label: ReactNode;
  cell: (row: T) => ReactNode;
  className?: string | undefined;
  sortable?: boolean;
}

export interface Sorting {
  by: string;
  descending: boolean;
  change: (by: string, descending: boolean) => void;
}

interface TableProps<T> {
  label: string;
  columns: readonly Column<T>[];
  rows: readonly T[];
  keyOf: (row: T, index: number) => string;
  sorting?: Sorting;
  /** Whether other rows are on their way. */
  busy?: boolean;
}

/** A click anywhere on a row follows its `.row-link`, and the arrow keys move between those. */
export function Table<T>({ label, columns, rows, keyOf, sorting, busy }: TableProps<T>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { offset } = useAddress();
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [offset]);
  return (
    <div className="table-scroll" ref={scroller}>
      <table aria-label={label} aria-busy={busy}>
        <thead>
          <tr>
            {columns.map((column) => (
              <Heading key={column.id} column={column} sorting={column.sortable ? sorting : undefined} />
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={moveFocus}>
          {rows.map((row, index) => (
            <tr key={keyOf(row, index)} onClick={followRowLink}>
              {columns.map(({ id, cell, className }) => (
                <td key={id} className={className}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Heading<T>({ column, sorting }: { column: Column<T>; sorting: Sorting | undefined }): ReactNode {
  const { id, label, className } = column;
  const active = sorting?.by === id;
  const Arrow = sorting?.descending ? ArrowDown : ArrowUp;
  const order = sorting?.descending ? 'descending' : 'ascending';
  return (
    <th scope="col" className={className} aria-sort={active ? order : undefined}>
      {sorting ? (
        <button className="plain" onClick={() => sorting.change(id, active && !sorting.descending)}>
          {label}
          {active && <Arrow size={13} />}
        </button>
      ) : (
        label
      )}
    </th>
  );
}

function followRowLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  if ((target as Element).closest('a, button, input, summary, dialog, .pick') || getSelection()?.isCollapsed === false)
    return;
  currentTarget.querySelector<HTMLElement>('.row-link')?.click();
}

function moveFocus(event: KeyboardEvent): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  if ((event.target as Element).closest('dialog')) return;
  const row = (event.target as Element).closest('tr');
  const next = event.key === 'ArrowDown' ? row?.nextElementSibling : row?.previousElementSibling;
  const link = next?.querySelector<HTMLElement>('.row-link');
  if (!link) return;
  event.preventDefault();
  link.focus();
}

/** Pages through `size` rows, by the address. */
function Pager({ size, busy }: { size: number; busy: boolean }): ReactNode {
  const { offset, limit, change } = useAddress();
  const last = Math.max(0, Math.ceil(size / limit) - 1) * limit;
  // The last rows may have been removed, or the bookmark may be old. While busy, the size is another search's.
  useEffect(() => {
    if (!busy && offset >= size) change({ offset: last }, { replace: true });
  }, [busy, size, offset, last, change]);
  const to = (target: number) => ({ disabled: target === offset, onClick: () => change({ offset: target }) });
  return (
    <nav className="pager" aria-label="Pages">
      <span className="grow" aria-live="polite">
        {`${formatCount(Math.min(offset + 1, size))}–${formatCount(Math.min(offset + limit, size))} of ${formatCount(size)}`}
      </span>
      <select aria-label="Rows per page" value={limit} onChange={(event) => change({ limit: event.target.value })}>
        {PAGE_SIZES.map((rows) => (
          <option key={rows} value={rows}>
            {rows} per page
          </option>
        ))}
      </select>
      <IconButton label="First page" icon={ChevronsLeft} {...to(0)} />
      <IconButton label="Previous page" icon={ChevronLeft} {...to(Math.max(0, offset - limit))} />
      <IconButton label="Next page" icon={ChevronRight} {...to(Math.min(last, offset + limit))} />
      <IconButton label="Last page" icon={ChevronsRight} {...to(last)} />
    </nav>
  );
}

interface PagedTableProps<T> extends TableProps<T> {
  size: number;
  busy: boolean;
  empty: ReactNode;
}

export function PagedTable<T>({ size, empty, ...table }: PagedTableProps<T>): ReactNode {
  if (size === 0) return <div className="card">{empty}</div>;
  return (
    <div className="card table-card">
      <Table {...table} />
      <Pager size={size} busy={table.busy} />
    </div>
  );
}

/** The last column of a table, with each row's buttons. */
export function actionsColumn<T>(cell: Column<T>['cell']): Column<T> {
  return { id: 'actions', label: <span className="unseen">Actions</span>, className: 'row-actions', cell };
}
