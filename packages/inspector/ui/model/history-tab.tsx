import { useQuery } from '@tanstack/react-query';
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
import { toast } from '../components/toasts';
import { useRealm } from '../shell/realm';
import { Difference } from './difference';

const VERSIONS = 20;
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
                  key={`${version!.version}/${version!.updated}`}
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
