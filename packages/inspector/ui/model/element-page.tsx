import { TEMPLATE } from '@strolch/model';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { apiPathOf, ifUnchanged, useElement, useRefresh } from '../api/element-queries';
import { linkTo, newElementLink, type RootElement } from '../api/elements';
import { hasStatus, request } from '../api/http';
import { TimedStatesTab } from '../charts/timed-states-tab';
import { useAddress } from '../components/address';
import { ConfirmButton } from '../components/dialog';
import { Page, StateBadge, type Crumb } from '../components/page';
import { Empty, Loaded, Notice } from '../components/states';
import { toast } from '../components/toasts';
import { StepsTab } from '../execution/steps-tab';
import { useElementKey, useRealm } from '../shell/realm';
import { crumbsOf } from './element-list';
import { FormTab, type TabProps } from './form-tab';
import { HistoryTab } from './history-tab';
import { RemovalEffects } from './removal-effects';
import { FINISHED } from './saving';
import { JsonTab, XmlTab } from './source-tab';

interface Tab {
  id: string;
  label: string;
  View: (props: TabProps) => ReactNode;
  applies?: (element: RootElement) => boolean;
}

const TABS: readonly Tab[] = [
  { id: 'steps', label: 'Steps', View: StepsTab, applies: ({ objectType }) => objectType === 'Activity' },
  { id: 'form', label: 'Form', View: FormTab },
  {
    id: 'states',
    label: 'Timed states',
    View: TimedStatesTab,
    applies: ({ timedStates }) => timedStates !== undefined,
  },
  { id: 'history', label: 'History', View: HistoryTab },
  { id: 'json', label: 'JSON', View: JsonTab },
  { id: 'xml', label: 'XML', View: XmlTab },
];

export function ElementPage(): ReactNode {
  const at = useElementKey();
  const { versioning } = useRealm();
  const wanted = useAddress().params.get('tab');
  const query = useElement(at);
  const { data: element } = query;
  const gone = hasStatus(query.error, 404);
  const crumbs: Crumb[] = [...crumbsOf(at), [at.type, linkTo({ ...at, id: undefined })]];
  const history = versioning && (
    <Link className="button" to="?tab=history">
      Look in the history
    </Link>
  );

  if (gone && (!element || wanted === 'history')) {
    return (
      <Page title={element?.name ?? at.id} crumbs={crumbs}>
        {wanted === 'history' ? (
          <HistoryTab at={at} />
        ) : (
          <Empty title="Not found" action={history}>
            There is no {at.type} with the id “{at.id}”. It may have been deleted.
          </Empty>
        )}
      </Page>
    );
  }
  const actions = element && !gone && (
    <>
      <Delete at={at} element={element} />
      {at.type === TEMPLATE && (
        <Link className="button primary" to={newElementLink({ ...at, type: at.id })}>
          New {at.id}
        </Link>
      )}
    </>
  );
  return (
    <Page
      title={element?.name ?? at.id}
      crumbs={crumbs}
      badge={element?.state && <StateBadge state={element.state} />}
      actions={actions}
    >
      {gone && (
        <Notice tone="warning" actions={history}>
          This element has been deleted. You see it as it last was.
        </Notice>
      )}
      <Loaded query={gone ? { ...query, error: null } : query}>
        {(element) => {
          const tabs = TABS.filter(({ applies }) => applies?.(element) ?? true);
          const { id: shown, View } = tabs.find(({ id }) => id === wanted) ?? tabs[0]!;
          return (
            <>
              <nav className="tabs" aria-label="Views">
                {tabs.map(({ id, label }) => (
                  <Link key={id} to={`?tab=${id}`} aria-current={id === shown ? 'page' : undefined}>
                    {label}
                  </Link>
                ))}
              </nav>
              <View at={at} element={element} />
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function Delete({ at, element }: TabProps): ReactNode {
  const navigate = useNavigate();
  const refresh = useRefresh(at.realm);
  const { versioning } = useRealm();
  const run = async (): Promise<void> => {
    try {
      await request(apiPathOf(at), { method: 'DELETE', headers: ifUnchanged(element) });
      await navigate(linkTo({ ...at, id: undefined }), { state: FINISHED });
      toast(`Deleted ${element.name}`);
    } finally {
      await refresh();
    }
  };
  const button = (
    <>
      <Trash2 size={15} /> Delete
    </>
  );
  return (
    <ConfirmButton button={button} className="risky" title={`Delete ${element.name}?`} verb="Delete" danger run={run}>
      <RemovalEffects of={at} count={1} />
      <p>{versioning ? 'Its history can bring it back.' : 'This cannot be undone.'}</p>
    </ConfirmButton>
  );
}
