import { OBJECT_TYPES, TEMPLATE } from '@strolch/model';
import {
  ArrowDownUp,
  Blocks,
  Box,
  CalendarClock,
  ChartColumn,
  CirclePlay,
  ClipboardList,
  Cog,
  KeyRound,
  LayoutGrid,
  LayoutTemplate,
  LogOut,
  MonitorSmartphone,
  ScrollText,
  Users,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { NavLink, useNavigate } from 'react-router';
import { isSystemType, KIND_TITLES, linkTo, realmLink, type Kind } from '../api/elements';
import { POLL_MILLIS } from '../api/live';
import { useCounts, type Counts, type Realm } from '../api/realms';
import { Brand } from '../components/brand';
import { IconButton, Select } from '../components/controls';
import { formatCount } from '../components/format';
import { toastError } from '../components/toasts';
import { logOut, useSession } from '../session/session';
import { ThemeButton } from './theme';

export const KIND_ICONS: Readonly<Record<Kind, LucideIcon>> = {
  Resource: Box,
  Order: ClipboardList,
  Activity: Workflow,
};

export const systemLast = (types: Counts['types']): Counts['types'] =>
  types.toSorted((a, b) => Number(isSystemType(a.type)) - Number(isSystemType(b.type)));

export function Sidebar({
  realms,
  realm,
  live,
}: {
  realms: Realm[];
  realm: string | undefined;
  live: boolean;
}): ReactNode {
  const navigate = useNavigate();
  return (
    <aside className="sidebar">
      <Brand />
      {realm && realms.length > 1 && (
        <Select
          aria-label="Realm"
          options={realms.map(({ name }) => name)}
          value={realm}
          onChange={(name) => void navigate(realmLink(name))}
        />
      )}
      <nav aria-label="Main">
        {realm && (
          <>
            <Entry to={realmLink(realm)} icon={LayoutGrid} label="Overview" end />
            {OBJECT_TYPES.map((objectType) => (
              <Types key={objectType} realm={realm} objectType={objectType} />
            ))}
            <h2>Realm</h2>
            <Entry to={realmLink(realm, 'execution')} icon={CirclePlay} label="Execution" />
            <Entry to={realmLink(realm, 'reports')} icon={ChartColumn} label="Reports" />
            <Entry to={realmLink(realm, 'transfer')} icon={ArrowDownUp} label="Import and export" />
            <Entry to={realmLink(realm, 'log')} icon={ScrollText} label="Operations log" />
          </>
        )}
        <h2>Agent</h2>
        <Entry to="/users" icon={Users} label="Users" />
        <Entry to="/roles" icon={KeyRound} label="Roles" />
        <Entry to="/sessions" icon={MonitorSmartphone} label="Sessions" />
        <Entry to="/jobs" icon={CalendarClock} label="Jobs" />
        <Entry to="/components" icon={Blocks} label="Components" />
      </nav>
      <Account live={live} />
    </aside>
  );
}

function Types({ realm, objectType }: { realm: string; objectType: Kind }): ReactNode {
  const { data } = useCounts(realm, objectType);
  if (!data?.types.length) return null;
  return (
    <section aria-label={KIND_TITLES[objectType]}>
      <h2>{KIND_TITLES[objectType]}</h2>
      {systemLast(data.types).map(({ type, size }) => (
        <Entry
          key={type}
          to={linkTo({ realm, objectType, type })}
          icon={type === TEMPLATE ? LayoutTemplate : isSystemType(type) ? Cog : KIND_ICONS[objectType]}
          label={type}
          count={size}
        />
      ))}
    </section>
  );
}

interface EntryProps {
  to: string;
  icon: LucideIcon;
  label: string;
  count?: number;
  end?: boolean;
}

function Entry({ icon: Icon, label, count, ...link }: EntryProps): ReactNode {
  return (
    <NavLink {...link} caseSensitive>
      <Icon size={15} />
      <span className="grow clip">{label}</span>{' '}
      {count !== undefined && <span className="count">{formatCount(count)}</span>}
    </NavLink>
  );
}

function Account({ live }: { live: boolean }): ReactNode {
  const { username } = useSession();
  return (
    <footer>
      <span className="avatar" aria-hidden>
        {[...username][0]?.toUpperCase()}
      </span>
      <div className="grow">
        <div className="clip">
          <strong>{username}</strong>
        </div>
        <span
          className={`pulse ${live ? 'success' : 'neutral'}`}
          title={live ? 'Changes show as they happen' : `Refreshed every ${POLL_MILLIS / 1000} seconds`}
        >
          {live ? 'Live' : 'Polling'}
        </span>
      </div>
      <ThemeButton />
      <IconButton label="Log out" icon={LogOut} onClick={() => void logOut().catch(toastError)} />
    </footer>
  );
}
