import { Decimal } from '@strolch/model';
import { useQuery } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { realmLink } from '../api/elements';
import { request, type Data } from '../api/http';
import { fromSegment } from '../api/names';
import { BarChart, type Bar } from '../charts/bar-chart';
import { useAddress } from '../components/address';
import { DayRange } from '../components/controls';
import { download } from '../components/download';
import { formatCount } from '../components/format';
import { Card, Page } from '../components/page';
import { Empty, Loaded } from '../components/states';
import { PagedTable, type Column } from '../components/table';
import { useRealm } from '../shell/realm';
import { FacetInput, type Facet } from './facet';
import { NO_REPORTS, useReports } from './report-list';

type Row = Record<string, string>;

interface Result {
  rows: Row[];
  columns: { id: string; name: string; aggregate?: string; fromAggregates?: boolean }[];
  grouped: boolean;
  offset: number;
  size: number;
}

/** In the address, `only.Book=b1` restricts the facet Book. */
const FACET = 'only.';
const MOST_BARS = 12;
const FORMATS = { csv: 'CSV', xlsx: 'Excel' };

const DECIMAL = /^-?\d{1,60}(\.\d{1,60})?$/;

/** A report gives its cells as text, and does not tell their types. */
function hasDecimals(rows: Row[], id: string): boolean {
  const cells = rows.flatMap((row) => row[id] || []);
  return cells.every((cell) => DECIMAL.test(cell)) && cells.some((cell) => cell.includes('.'));
}

/** A bar's length is a float, in which two long Decimals can be the same. */
function largestFirst(a: Bar, b: Bar): number {
  return DECIMAL.test(a.text) && DECIMAL.test(b.text) ? Decimal.of(b.text).compare(a.text) : b.value - a.value;
}

export function ReportPage(): ReactNode {
  const realm = useRealm().name;
  const id = fromSegment(useParams().id);
  const { params, offset, limit, change } = useAddress();
  const path = `reports/${encodeURIComponent(id)}`;
  const reports = useReports(realm);
  const report = reports.data?.find((candidate) => candidate.id === id);

  const [from, to] = [params.get('from') ?? undefined, params.get('to') ?? undefined];
  const body = {
    filter: [...new Set(params.keys())]
      .filter((key) => key.startsWith(FACET))
      .map((key) => ({ facetType: key.slice(FACET.length), facetFilters: params.getAll(key) })),
    dateRange: (from ?? to) && { from, to },
  };
  const facets = useQuery({
    queryKey: ['report', realm, id, 'facets'],
    queryFn: async ({ signal }) =>
      (await request<Data<{ facets: Facet[] }>>(`${path}/facets`, { query: { realm, limit: 100 }, signal })).data
        .facets,
  });
  // Not under the realm's key: a report may be costly, so it does not run again on every change or poll.
  const result = useQuery({
    queryKey: ['report', realm, id, body, offset, limit],
    queryFn: async ({ signal }) =>
      (
        await request<Data<Result>>(path, {
          method: 'POST',
          query: { realm },
          body: { ...body, offset, limit },
          signal,
        })
      ).data,
    placeholderData: (previous) => previous,
  });

  const actions =
    result.data &&
    Object.entries(FORMATS).map(([format, label]) => (
      <button
        key={format}
        onClick={() =>
          void download(`${id}.${format}`, `${path}/${format}`, {
            method: 'POST',
            query: { realm, bom: format === 'csv' || undefined },
            body,
          })
        }
      >
        <Download size={15} /> {label}
      </button>
    ));
  return (
    <Page
      title={report?.name ?? id}
      crumbs={[
        [realm, realmLink(realm)],
        ['Reports', realmLink(realm, 'reports')],
      ]}
      actions={actions}
    >
      <div className="filters">
        {facets.data?.map((facet) => (
          <FacetInput
            key={facet.type}
            realm={realm}
            reportPath={path}
            facet={facet}
            ids={params.getAll(FACET + facet.type)}
            onChange={(ids) => change({ [FACET + facet.type]: ids })}
          />
        ))}
        {report?.dateRange && <DayRange />}
      </div>
      <Loaded query={result} absent={reports.error && NO_REPORTS}>
        {(data) => (
          <>
            {data.grouped && data.size > 0 && <Chart {...data} />}
            <PagedTable
              label={report?.name ?? id}
              columns={data.columns.map(({ id, name, aggregate, fromAggregates }): Column<Row> => ({
                id,
                label: name,
                className: aggregate || fromAggregates || hasDecimals(data.rows, id) ? 'number' : undefined,
                cell: (row) => row[id],
              }))}
              rows={data.rows}
              size={data.size}
              keyOf={(_, index) => String(index)}
              busy={result.isPlaceholderData}
              empty={
                <Empty title="No rows">
                  {params.size > 0 ? 'Nothing matches these filters.' : 'There is nothing to report yet.'}
                </Empty>
              }
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Chart({ rows, columns, size }: Result): ReactNode {
  const { params, offset, change } = useAddress();
  const isNumber = (text: string | undefined): boolean => Boolean(text) && Number.isFinite(Number(text));
  const groups = columns.filter(({ aggregate, fromAggregates }) => !aggregate && !fromAggregates);
  const measures = columns.filter((column) => !groups.includes(column) && rows.some((row) => isNumber(row[column.id])));
  const measure = measures.find(({ id }) => id === params.get('chart')) ?? measures[0];
  if (!measure) return null;
  const bars = rows
    .filter((row) => isNumber(row[measure.id]))
    .map((row) => ({
      label: groups.map(({ id }) => row[id] || '–').join(' · ') || 'All',
      value: Number(row[measure.id]),
      text: row[measure.id]!,
    }))
    .sort(largestFirst)
    .slice(0, MOST_BARS);
  const aside = (
    <>
      {bars.length < size && (
        <span className="note">{`The ${bars.length} largest of ${rows.length < size ? 'this page' : formatCount(size)}`}</span>
      )}
      {measures.length > 1 && (
        <select
          aria-label="Charted column"
          value={measure.id}
          onChange={(event) => change({ chart: event.target.value, offset })}
        >
          {measures.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      )}
    </>
  );
  return (
    <Card title={measure.name} aside={aside}>
      <BarChart label={`Chart of ${measure.name}`} bars={bars} />
    </Card>
  );
}
