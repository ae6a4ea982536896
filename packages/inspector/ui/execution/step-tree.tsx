import { ChevronDown, ChevronRight } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { linkTo } from '../api/elements';
import { timeAxis, useWidth } from '../charts/measure';
import { IconButton, toggled } from '../components/controls';
import { formatSpan, formatTime, timeOf } from '../components/format';
import { StateBadge, toneOf } from '../components/page';
import { ActionControls } from './action-controls';
import { actionsOf, isRunning, type Step } from './control';

type Span = readonly [from: number, to: number];

/** From the earliest start to the latest end of a step's actions. One that runs reaches at least to now. */
function spanOf(step: Step, now: number): Span | undefined {
  const times = actionsOf(step).flatMap((action) => {
    const known = [timeOf(action.start), timeOf(action.end), timeOf(action.deadline)].filter(
      (time) => time !== undefined,
    );
    return isRunning(action) ? [...known, now] : known;
  });
  return times.length === 0
    ? undefined
    : [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
}

function useNow(ticking: boolean): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = ticking ? setInterval(() => tick((count) => count + 1), 1000) : undefined;
    return () => clearInterval(timer);
  }, [ticking]);
  return Date.now();
}

function visibleRows(step: Step, closed: readonly string[], depth = 0): { step: Step; depth: number }[] {
  const children = closed.includes(step.locator!) ? [] : (step.elements ?? []);
  return [{ step, depth }, ...children.flatMap((child) => visibleRows(child, closed, depth + 1))];
}

interface StepTreeProps {
  realm: string;
  activity: Step;
  /** Whether the agent executes it, so that its actions can be steered. */
  steerable: boolean;
}

/** An activity's steps as a tree, each beside its bar on a common time axis. */
export function StepTree({ realm, activity, steerable }: StepTreeProps): ReactNode {
  const [closed, setClosed] = useState<string[]>([]);
  const [width, ref] = useWidth();
  const now = useNow(actionsOf(activity).some(isRunning));
  const whole = spanOf(activity, now);
  const margin = whole ? (whole[1] - whole[0]) / 20 || 500 : 0;
  const axis = whole && timeAxis(whole[0] - margin, whole[1] + margin, [0, width]);
  return (
    <div className="table-scroll">
      <table className="steps" aria-label="Steps">
        <thead>
          <tr>
            <th scope="col">Step</th>
            <th scope="col">State</th>
            <th scope="col" className="timeline">
              <div ref={ref}>
                <span className={axis ? 'unseen' : undefined}>{axis ? 'Timeline' : 'No times yet'}</span>
                {axis?.ticks.map(({ at, label }) => (
                  <span key={label} className="tick" style={{ left: at }} aria-hidden>
                    {label}
                  </span>
                ))}
              </div>
            </th>
            <th scope="col" className="number">
              Time
            </th>
            <th scope="col">
              <span className="unseen">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {visibleRows(activity, closed).map(({ step, depth }) => {
            const span = spanOf(step, now);
            const open = !closed.includes(step.locator!);
            const period = span && `${formatTime(span[0])} to ${formatTime(span[1])}`;
            return (
              <tr key={step.locator} aria-label={step.name}>
                <td style={{ paddingLeft: 6 + 20 * depth }}>
                  <div className="row step-name">
                    {step.elements ? (
                      <IconButton
                        label={`Steps of ${step.name}`}
                        aria-expanded={open}
                        icon={open ? ChevronDown : ChevronRight}
                        onClick={() => setClosed(toggled(closed, step.locator!, open))}
                      />
                    ) : (
                      <span className="leaf" />
                    )}
                    <StepName realm={realm} step={step} />
                  </div>
                </td>
                <td>
                  <StateBadge state={step.state ?? 'Created'} />
                </td>
                <td className="timeline">
                  <div>
                    {axis?.ticks.map(({ at, label }) => (
                      <span key={label} className="rule" style={{ left: at }} />
                    ))}
                    {axis && span && (
                      <span
                        role="img"
                        aria-label={period}
                        title={period}
                        className={`bar ${toneOf(step.state ?? '')}${step.elements ? ' thin' : ''}`}
                        style={{ left: axis.x(span[0]), width: axis.x(span[1]) - axis.x(span[0]) }}
                      />
                    )}
                  </div>
                </td>
                <td className="number muted">{span && formatSpan(span[1] - span[0])}</td>
                <td className="row-actions">
                  {steerable && step.objectType === 'Action' && <ActionControls realm={realm} action={step} />}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

function StepName({ realm, step }: { realm: string; step: Step }): ReactNode {
  const { name, timeOrdering, resourceType: type, resourceId: id, error } = step;
  return (
    <div className="grow">
      <div className="clip">{timeOrdering ? <strong>{name}</strong> : name}</div>
      <div className="note clip">
        {timeOrdering && (timeOrdering === 'Series' ? 'One after the other' : 'At the same time')}
        {type && id && <Link to={linkTo({ realm, objectType: 'Resource', type, id })}>{`${type} ${id}`}</Link>}
      </div>
      {error && <div className="hint error">{error}</div>}
    </div>
  );
}
