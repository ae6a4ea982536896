import { ChevronRight } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';

export type Crumb = readonly [label: string, to?: string];

interface PageProps {
  title: string;
  crumbs?: readonly Crumb[];
  badge?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, crumbs = [], badge, actions, children }: PageProps): ReactNode {
  return (
    <>
      <title>{`${title} · Strolch Inspector`}</title>
      <header className="page-head">
        <div className="grow">
          <nav className="crumbs" aria-label="Breadcrumb">
            {crumbs.map(([label, to], index) => (
              <Fragment key={index}>
                {index > 0 && <ChevronRight size={13} />}
                {to ? <Link to={to}>{label}</Link> : <span>{label}</span>}
              </Fragment>
            ))}
          </nav>
          <div className="row">
            <h1>{title}</h1>
            {badge}
          </div>
        </div>
        <div className="row wrap">{actions}</div>
      </header>
      <div className="page-body">{children}</div>
    </>
  );
}

export function Card(props: { title: ReactNode; aside?: ReactNode; flush?: boolean; children: ReactNode }): ReactNode {
  return (
    <section className="card">
      <header>
        <h2 className="grow row">{props.title}</h2>
        {props.aside}
      </header>
      {props.flush ? props.children : <div className="card-body">{props.children}</div>}
    </section>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [label: string, value: ReactNode])[] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

const TONES: Readonly<Record<string, readonly string[]>> = {
  info: ['planning', 'planned', 'executable', 'execution', 'notification', 'running', 'new', 'remote'],
  success: ['executed', 'enabled', 'started'],
  warning: ['warning', 'stopped', 'expired', 'paused', 'haltnew'],
  danger: ['error', 'exception', 'disabled', 'destroyed', 'failed'],
};

/** The colour of a state, be it an element's, a user's or a component's, or of a severity. */
export function toneOf(state: string): string {
  return Object.keys(TONES).find((tone) => TONES[tone]!.includes(state.toLowerCase())) ?? 'neutral';
}

export function StateBadge({ state }: { state: string }): ReactNode {
  const label = state === state.toUpperCase() ? state.charAt(0) + state.slice(1).toLowerCase() : state;
  return <span className={`badge state ${toneOf(state)}`}>{label}</span>;
}

export function Tags({ items }: { items: readonly string[] }): ReactNode {
  return (
    <span className="tags">
      {items.map((item, index) => (
        <span className="badge" key={index}>
          {item}
        </span>
      ))}
    </span>
  );
}
