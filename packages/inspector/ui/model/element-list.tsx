import { Download, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { apiPathOf, useElements, useRefresh, useTemplate } from '../api/element-queries';
import { KIND_TITLES, newElementLink, realmLink, type RootElement, type TypeKey } from '../api/elements';
import { ApiError, request } from '../api/http';
import { toListItem } from '../api/names';
import { useAddress } from '../components/address';
import { Check, SearchBox, toggled } from '../components/controls';
import { ConfirmButton } from '../components/dialog';
import { downloadXml } from '../components/download';
import { counted, formatCount } from '../components/format';
import { Page, type Crumb } from '../components/page';
import { Empty, ErrorNotice, Loaded, Loading, NoMatch } from '../components/states';
import { PagedTable, type Column, type Sorting } from '../components/table';
import { toast } from '../components/toasts';
import { useElementKey } from '../shell/realm';
import { columnsOf } from './columns';
import { RemovalEffects } from './removal-effects';

export const crumbsOf = ({ realm, objectType }: TypeKey): Crumb[] => [
  [realm, realmLink(realm)],
  [KIND_TITLES[objectType]],
];

const FILTER_HINT = "Such as name ~ 'muller' and updated >= '2027-03-01'";

const searchHintFor = ({ objectType }: TypeKey): string =>
  `Search by id or name, or with bag:parameter:text${objectType === 'Resource' ? '' : ' or $state:Closed'}`;

export function ElementList(): ReactNode {
  const { realm, objectType, type } = useElementKey();
  const key = { realm, objectType, type };
  const { params, query, offset, limit, change } = useAddress();
  const sorting: Sorting = {
    by: params.get('sort') ?? 'id',
    descending: params.has('descending'),
    change: (sort, descending) => change({ sort, descending: descending ? 'true' : undefined }),
  };
  const isFilter = params.has('filter');
  const narrowing = isFilter ? { filter: query } : { query };
  const page = useElements(key, { ...narrowing, offset, limit, orderBy: sorting.by, descending: sorting.descending });
  const mistake = page.error instanceof ApiError && page.error.field === 'filter' ? page.error : undefined;
  const { template, pending } = useTemplate(key);

  // Only rows that can be seen count as selected, so nothing out of sight is deleted.
  const [picked, setPicked] = useState<string[]>([]);
  const rows = page.data?.data ?? [];
  const selected = rows.map(({ id }) => id).filter((id) => picked.includes(id));

  const create = (
    <Link className="button primary" to={newElementLink(key)}>
      <Plus size={15} /> New {type}
    </Link>
  );
  const actions = (
    <>
      <button onClick={() => void downloadXml(`${type}.xml`, `${apiPathOf(key)}/xml`, narrowing)}>
        <Download size={15} /> {query ? 'Export matches' : 'Export'}
      </button>
      {create}
    </>
  );
  const empty = query ? (
    <NoMatch query={query} />
  ) : (
    <Empty title={`No ${type} yet`} action={create}>
      Create the first one, or import a model file.
    </Empty>
  );
  return (
    <Page
      title={type}
      crumbs={crumbsOf(key)}
      badge={page.data && <span className="badge">{formatCount(page.data.size)}</span>}
      actions={actions}
    >
      <div className="toolbar">
        <SearchBox placeholder={isFilter ? FILTER_HINT : searchHintFor(key)} />
        <Check label="As a filter" checked={isFilter} onChange={(on) => change({ filter: on ? 'true' : undefined })} />
        {selected.length > 0 && <DeleteSelected of={key} ids={selected} onDeleted={() => setPicked([])} />}
      </div>
      {mistake ? (
        <ErrorNotice error={mistake} />
      ) : pending ? (
        <Loading />
      ) : (
        <Loaded query={page}>
          {({ size }) => (
            <PagedTable
              label={type}
              columns={[pickColumn(rows, selected, setPicked), ...columnsOf(key, template ? [template] : rows)]}
              {...{ rows, size, sorting, empty }}
              keyOf={({ id }) => id}
              busy={page.isPlaceholderData}
            />
          )}
        </Loaded>
      )}
    </Page>
  );
}

function pickColumn(rows: RootElement[], selected: string[], select: (ids: string[]) => void): Column<RootElement> {
  return {
    id: 'pick',
    className: 'pick',
    label: (
      <input
        type="checkbox"
        aria-label="Select all on this page"
        checked={selected.length === rows.length}
        onChange={({ target }) => select(target.checked ? rows.map(({ id }) => id) : [])}
      />
    ),
    cell: ({ id, name }) => (
      <input
        type="checkbox"
        aria-label={`Select ${name}`}
        checked={selected.includes(id)}
        onChange={({ target }) => select(toggled(selected, id, target.checked))}
      />
    ),
  };
}

function DeleteSelected({ of, ids, onDeleted }: { of: TypeKey; ids: string[]; onDeleted: () => void }): ReactNode {
  const refresh = useRefresh(of.realm);
  const what = counted(ids.length, 'element');
  const run = async (): Promise<void> => {
    await request(apiPathOf(of), { method: 'DELETE', query: { ids: ids.map(toListItem).join(',') } });
    await refresh();
    onDeleted();
    toast(`Deleted ${what}`);
  };
  const button = (
    <>
      <Trash2 size={15} /> Delete {ids.length} selected
    </>
  );
  return (
    <ConfirmButton button={button} className="risky" title={`Delete ${what}?`} verb="Delete" danger run={run}>
      <RemovalEffects of={of} count={ids.length} />
    </ConfirmButton>
  );
}
