import { OBJECT_TYPES } from '@strolch/model';
import { Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useTemplates } from '../api/element-queries';
import { KIND_TITLES, linkTo, realmLink, type Kind } from '../api/elements';
import { useCounts } from '../api/realms';
import { formatCount } from '../components/format';
import { Page, Tags } from '../components/page';
import { Loaded } from '../components/states';
import { useRealm } from '../shell/realm';
import { KIND_ICONS, systemLast } from '../shell/sidebar';
import { RecentChanges } from './recent-changes';

const MODES: Readonly<Record<string, string>> = {
  EMPTY: 'In memory only',
  TRANSIENT: 'In memory only',
  CACHED: 'Cached',
  TRANSACTIONAL: 'Transactional',
};

export function Overview(): ReactNode {
  const { name, mode, versioning, audit } = useRealm();
  const traits = [MODES[mode] ?? mode, ...(versioning ? ['Keeps history'] : []), ...(audit ? ['Audited'] : [])];
  const actions = (
    <Link className="button" to={realmLink(name, 'transfer')}>
      <Upload size={15} /> Import
    </Link>
  );
  return (
    <Page title={name} crumbs={[['Realm']]} badge={<Tags items={traits} />} actions={actions}>
      <div className="tiles kinds">
        {OBJECT_TYPES.map((objectType) => (
          <KindTile key={objectType} realm={name} objectType={objectType} />
        ))}
      </div>
      <RecentChanges realm={name} />
    </Page>
  );
}

function KindTile({ realm, objectType }: { realm: string; objectType: Kind }): ReactNode {
  const Icon = KIND_ICONS[objectType];
  const title = KIND_TITLES[objectType];
  const { templates } = useTemplates(realm, objectType);
  return (
    <section className="card" aria-label={title}>
      <Loaded query={useCounts(realm, objectType)}>
        {(counts) => {
          // A type that has only its template yet is where the first element is made.
          const unused = templates.filter(({ id }) => !counts.types.some(({ type }) => type === id));
          const types = systemLast([...counts.types, ...unused.map(({ id }) => ({ type: id, size: 0 }))]);
          return (
            <>
              <div className="stat">
                <span className="empty-icon">
                  <Icon size={20} />
                </span>
                <div>
                  <h2 className="muted">{title}</h2>
                  <strong>{formatCount(counts.size)}</strong>
                </div>
              </div>
              <div className="link-list">
                {types.length === 0 && <p className="muted">No {title.toLowerCase()} yet</p>}
                {types.map(({ type, size }) => (
                  <Link key={type} to={linkTo({ realm, objectType, type })}>
                    <span className="grow clip">{type}</span> <span className="count">{formatCount(size)}</span>
                    <span className="share" aria-hidden>
                      <span style={{ width: `${(100 * size) / counts.size}%` }} />
                    </span>
                  </Link>
                ))}
              </div>
            </>
          );
        }}
      </Loaded>
    </section>
  );
}
