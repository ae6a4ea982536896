import { useQuery } from '@tanstack/react-query';
import { Menu } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Navigate, Outlet, useLocation, useOutletContext, useParams, useRouteError } from 'react-router';
import { realmLink } from '../api/elements';
import { ApiError } from '../api/http';
import { useLiveUpdates } from '../api/live';
import { realmsQuery, type Realm } from '../api/realms';
import { Brand } from '../components/brand';
import { IconButton } from '../components/controls';
import { Failure, Loaded } from '../components/states';
import { Toasts } from '../components/toasts';
import { useSession } from '../session/session';
import { Sidebar } from './sidebar';

export function Shell(): ReactNode {
  const realms = useQuery(realmsQuery).data ?? [];
  const named = useParams().realm;
  // The agent's own pages keep the last realm in the sidebar.
  const [remembered, remember] = useState(named);
  if (named && named !== remembered) remember(named);
  const realm = realms.find(({ name }) => name === remembered) ?? realms[0];
  const live = useLiveUpdates(realm?.name, realm?.observers ?? false, useSession().sessionId);

  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  const [menuOpen, setMenuOpen] = useState(false);
  useEffect(() => {
    setMenuOpen(false);
    // As after loading a page, the keyboard goes on from the start of the content.
    if (!main.current!.contains(document.activeElement)) main.current!.focus();
  }, [pathname]);

  return (
    <div className={menuOpen ? 'shell menu-open' : 'shell'}>
      <button className="skip" onClick={() => main.current!.focus()}>
        Skip to the content
      </button>
      <div className="top-bar">
        <IconButton label="Menu" icon={Menu} aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)} />
        <Brand />
      </div>
      <Sidebar realms={realms} realm={realm?.name} live={live} />
      <main ref={main} tabIndex={-1}>
        <Outlet key={pathname} context={realm} />
      </main>
      <Toasts />
    </div>
  );
}

/** Shows a realm's pages once the realm is known to exist, and leads to the first realm from `/`. */
export function InRealm(): ReactNode {
  const named = useParams().realm;
  const realm = useOutletContext<Realm | undefined>();
  return (
    <Loaded query={useQuery(realmsQuery)}>
      {() => {
        if (realm && named === undefined) return <Navigate to={realmLink(realm.name)} replace />;
        if (realm && realm.name === named) return <Outlet context={realm} />;
        const what = named ? `realm “${named}”` : 'realm';
        return <Failure error={new ApiError(404, `This agent has no ${what} that you may enter.`)} />;
      }}
    </Loaded>
  );
}

export function RouteFailure(): ReactNode {
  const error = useRouteError();
  return (
    <Failure error={error instanceof Error ? error : new ApiError(404, 'The inspector has no page at this address.')} />
  );
}
