import { scaleLinear } from 'd3-scale';
import { useMemo, useState, type ReactNode } from 'react';
import { unitOf, type TimedState } from '../api/elements';
import { formatTime, timeOf } from '../components/format';
import { formatNumber, timeAxis, useWidth } from './measure';

const HEIGHT = 220;
const LEVEL_HEIGHT = 24;
const MARGIN = { top: 12, right: 16, bottom: 26 };
const MOST_LEVELS = 8;
const LONGEST_LABEL = 18;
const HOUR = 3_600_000;

/** A number is its own level. Other values get a level each, or if they are many, that of their number of items. */
function levelsOf({ type, values }: TimedState): { levels: number[]; names?: string[] } {
  const texts = values.map(({ value }) => value);
  if (/^(Integer|Long|Float)$/.test(type)) return { levels: texts.map(Number) };
  const names = type === 'Boolean' ? ['false', 'true'] : [...new Set(texts)].sort();
  if (names.length <= MOST_LEVELS) return { levels: texts.map((text) => names.indexOf(text)), names };
  return { levels: texts.map((text) => (text === '' ? 0 : text.split(',').length)) };
}

function layOut(state: TimedState, width: number) {
  const { levels, names } = levelsOf(state);
  const height = names ? 70 + LEVEL_HEIGHT * names.length : HEIGHT;
  const finite = levels.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), 0);
  const high = names ? names.length - 1 : finite.reduce((a, b) => Math.max(a, b), 0);
  const y = scaleLinear([low, high === low ? low + 1 : high], [height - MARGIN.bottom, MARGIN.top]);
  const rows = names
    ? names.map((name, level) => ({
        level,
        label: name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL)}…` : name || 'empty',
      }))
    : y
        .nice(4)
        .ticks(4)
        .filter((level) => state.type === 'Float' || Number.isInteger(level))
        .map((level) => ({ level, label: formatNumber(level) }));
  const left = 14 + 7 * Math.max(...rows.map(({ label }) => label.length));
  const right = width - MARGIN.right;

  // The initial value has no time of its own, and the last one holds for good: both get a margin.
  const times = state.values.map(({ time }) => timeOf(time));
  const first = times.find((time) => time !== undefined) ?? Date.now();
  const last = times.at(-1) ?? first;
  const margin = (last - first) / 12 || HOUR;
  const { x, ticks } = timeAxis(first - margin, last + margin, [left, right]);
  const points = state.values
    .map(({ time, value }, index) => ({ time, value, x: times[index] ? x(times[index]) : left, y: y(levels[index]!) }))
    .filter((point) => Number.isFinite(point.y));
  const line = `${points.map((point, index) => (index === 0 ? `M${point.x},${point.y}` : `H${point.x}V${point.y}`)).join('')}H${right}`;
  return { height, y, rows, left, right, ticks, points, line, now: x(Date.now()) };
}

export function StepChart({ state }: { state: TimedState }): ReactNode {
  const [width, ref] = useWidth();
  const [pointer, setPointer] = useState<number>();
  const { height, y, rows, left, right, ticks, points, line, now } = useMemo(
    () => layOut(state, width),
    [state, width],
  );
  const shown = pointer === undefined ? points.at(-1) : (points.findLast(({ x }) => x <= pointer) ?? points[0]);
  return (
    <figure ref={ref} className="chart">
      <figcaption>
        <strong>{shown?.value || 'empty'}</strong> {unitOf(state)}{' '}
        <span className="muted">{timeOf(shown?.time) ? `from ${formatTime(shown?.time)}` : 'from the start'}</span>
      </figcaption>
      <svg
        width={width}
        height={height}
        role="img"
        aria-label={`${state.name} over time`}
        onPointerMove={(event) => setPointer(event.clientX - event.currentTarget.getBoundingClientRect().left)}
        onPointerLeave={() => setPointer(undefined)}
      >
        {rows.map(({ level, label }) => (
          <g key={level} transform={`translate(0 ${y(level)})`}>
            <line className="grid" x1={left} x2={right} />
            <text x={left - 8} dy="0.32em" textAnchor="end">
              {label}
            </text>
          </g>
        ))}
        {ticks.map(({ at, label }) => (
          <text key={at} x={at} y={height - 6} textAnchor="middle">
            {label}
          </text>
        ))}
        {shown && (
          <>
            <path className="area" d={`${line}V${y(0)}H${points[0]!.x}Z`} />
            <path className="line" d={line} />
            <circle cx={shown.x} cy={shown.y} r={4} />
          </>
        )}
        {now > left && now < right && (
          <line className="now" x1={now} x2={now} y1={MARGIN.top} y2={height - MARGIN.bottom}>
            <title>Now</title>
          </line>
        )}
      </svg>
    </figure>
  );
}
