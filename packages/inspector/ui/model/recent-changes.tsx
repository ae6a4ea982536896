import { OBJECT_TYPES } from '@strolch/model';
import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { elementsQuery } from '../api/element-queries';
import { isSystemType, linkTo, type RootElement } from '../api/elements';
import { countsQuery } from '../api/realms';
import { formatTime, timeOf } from '../components/format';
import { Card, StateBadge } from '../components/page';
import { Table, type Column } from '../components/table';

const ROWS = 8;
/** Each type costs a search. */
const MOST_TYPES = 30;

const updatedAt = ({ version }: RootElement): number => timeOf(version?.updated) ?? 0;

export function RecentChanges({ realm }: { realm: string }): ReactNode {
  const counts = useQueries({ queries: OBJECT_TYPES.map((objectType) => countsQuery(realm, objectType)) });
  const types = OBJECT_TYPES.flatMap((objectType, index) =>
    (counts[index]!.data?.types ?? []).map(({ type }) => ({ realm, objectType, type })),
  ).filter(({ type }) => !isSystemType(type));
  const pages = useQueries({
    queries:
      types.length > MOST_TYPES
        ? []
        : types.map((key) => elementsQuery(key, { orderBy: 'updated', descending: true, limit: ROWS })),
  });
  const rows = pages
    .flatMap(({ data }) => data?.data ?? [])
    .sort((a, b) => updatedAt(b) - updatedAt(a))
    .slice(0, ROWS);
  const columns: Column<RootElement>[] = [
    {
      id: 'name',
      label: 'Name',
      cell: ({ objectType, type, id, name }) => (
        <Link className="row-link" to={linkTo({ realm, objectType, type, id })}>
          {name}
        </Link>
      ),
    },
    { id: 'type', label: 'Type', cell: ({ type }) => type },
    { id: 'state', label: 'State', cell: ({ state }) => state && <StateBadge state={state} /> },
    { id: 'by', label: 'By', cell: ({ version }) => version?.updatedBy },
    { id: 'updated', label: 'When', className: 'muted', cell: (element) => formatTime(updatedAt(element)) },
  ];
  return (
    rows.length > 0 && (
      <Card title="Recently changed" flush>
        <Table label="Recently changed" columns={columns} rows={rows} keyOf={({ locator }) => locator!} />
      </Card>
    )
  );
}
