import { useQuery } from '@tanstack/react-query';
import { diffLines, diffWordsWithSpace } from 'diff';
import { History, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { apiPathOf, elementQueryKey, ifUnchanged, useRefresh } from '../api/element-queries';
import type { ElementKey, RootElement } from '../api/elements';
import { request, type PageOf } from '../api/http';
import { useAddress } from '../components/address';
import { ConfirmButton } from '../components/dialog';
import { formatTime } from '../components/format';
import { Card } from '../components/page';
import { Empty, Loaded } from '../components/states';
import { Table, type Column } from '../components/table';
import { toast } from '../components/toasts';
import { useRealm } from '../shell/realm';
import { changesBetween, sourceOf, type Change } from './changes';

const VERSIONS = 20;
const MOST_CHANGES = 500;
/** Comparing long texts that share little takes quadratic time. */
const DIFF_MILLIS = 200;

export function HistoryTab({ at, element }: { at: ElementKey; element?: RootElement | undefined }): ReactNode {
  const { versioning } = useRealm();
  const { params, offset, change } = useAddress();
  const query = useQuery({
    queryKey: [...elementQueryKey(at), 'versions', offset],
    // One more than is listed, to compare the last with.
    queryFn: ({ signal }) =>
      request<PageOf<RootElement>>(`${apiPathOf(at)}/versions`, { query: { offset, limit: VERSIONS + 1 }, signal }),
    enabled: versioning,
  });
  if (!versioning) {
    return (
      <Empty icon={History} title="This realm keeps no history">
        Set its property <code>enableVersioning</code> to keep every version from then on.
      </Empty>
    );
  }
  return (
    <Loaded query={query}>
      {({ data: versions }) => {
        const index = Math.max(
          0,
          versions.findIndex(({ version }) => String(version?.version) === params.get('version')),
        );
        const chosen = versions[index];
        if (!chosen) return <Empty icon={History} title="No versions" />;
        const revertable = !chosen.version?.deleted && chosen.version?.version !== element?.version?.version;
        return (
          <div className="split aside-first">
            <nav className="card link-list" aria-label="Versions">
              {offset > 0 && (
                <button className="plain link" onClick={() => change({ offset: Math.max(0, offset - VERSIONS) })}>
                  Newer versions
                </button>
              )}
              {versions.slice(0, VERSIONS).map(({ version }, position) => (
                <Link
                  key={position}
                  to={`?tab=history&version=${version!.version}${offset ? `&offset=${offset}` : ''}`}
                  aria-current={position === index || undefined}
                >
                  <div className="grow">
                    <strong>Version {version!.version}</strong>
                    <div className="note clip">
                      {formatTime(version!.updated)} · {version!.updatedBy}
                    </div>
                  </div>
                  {version!.deleted && <span className="badge danger">Deleted</span>}
                  {version!.version === element?.version?.version && <span className="badge success">Current</span>}
                </Link>
              ))}
              {versions.length > VERSIONS && (
                <button className="plain link" onClick={() => change({ offset: offset + VERSIONS })}>
                  Older versions
                </button>
              )}
            </nav>
            <Card
              title={`Changes in version ${chosen.version!.version}`}
              aside={revertable && <Revert at={at} current={element} to={chosen} />}
              flush
            >
              {chosen.version?.deleted ? (
                <Empty title="The element was deleted">Revert to an earlier version to bring it back.</Empty>
              ) : (
                <Difference older={versions[index + 1]} newer={chosen} />
              )}
            </Card>
          </div>
        );
      }}
    </Loaded>
  );
}

function Revert({ at, current, to }: { at: ElementKey; current: RootElement | undefined; to: RootElement }): ReactNode {
  const refresh = useRefresh(at.realm);
  const { change } = useAddress();
  const number = to.version!.version;
  const run = async (): Promise<void> => {
    await request(`${apiPathOf(at)}/versions/${number}/revert`, {
      method: 'POST',
      headers: current && ifUnchanged(current),
    }).finally(refresh);
    change({ version: undefined }, { replace: true });
    toast(`Reverted to version ${number}`);
  };
  const button = (
    <>
      <Undo2 size={13} /> Revert to this version
    </>
  );
  return (
    <ConfirmButton button={button} className="small" title={`Revert to version ${number}?`} verb="Revert" run={run}>
      <p>Its content is saved as a new version. The versions in between stay in the history.</p>
    </ConfirmButton>
  );
}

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
function Difference({ older, newer }: { older: RootElement | undefined; newer: RootElement }): ReactNode {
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
