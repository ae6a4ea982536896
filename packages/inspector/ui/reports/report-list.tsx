import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { ChartColumn, Table2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { realmLink } from '../api/elements';
import { request, type Data } from '../api/http';
import { toSegment } from '../api/names';
import { Page } from '../components/page';
import { Absent, Empty, Loaded } from '../components/states';
import { useRealm } from '../shell/realm';

export interface Report {
  id: string;
  name: string;
  dateRange: boolean;
  grouped: boolean;
}

export function useReports(realm: string): UseQueryResult<Report[]> {
  return useQuery({
    queryKey: ['realm', realm, 'Resource', 'Report', 'list'],
    queryFn: async () => (await request<Data<Report[]>>('reports', { query: { realm } })).data,
  });
}

export const NO_REPORTS: ReactNode = (
  <Absent what="reports">An application adds them by registering the report routes.</Absent>
);

export function ReportList(): ReactNode {
  const realm = useRealm().name;
  return (
    <Page title="Reports" crumbs={[[realm, realmLink(realm)]]}>
      <Loaded query={useReports(realm)} absent={NO_REPORTS}>
        {(reports) =>
          reports.length === 0 ? (
            <Empty icon={ChartColumn} title="No reports yet">
              A report is a resource of the type Report.
            </Empty>
          ) : (
            <div className="tiles">
              {reports.map(({ id, name, grouped, dateRange }) => (
                <Link key={id} className="card stat" to={realmLink(realm, `reports/${toSegment(id)}`)}>
                  <span className="empty-icon">{grouped ? <ChartColumn size={20} /> : <Table2 size={20} />}</span>
                  <div className="grow">
                    <h2>{name}</h2>
                    <span className="note">
                      {grouped ? 'Grouped, with a chart' : 'A table'}
                      {dateRange && ' · by date'}
                    </span>
                  </div>
                </Link>
              ))}
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
