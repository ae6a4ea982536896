import { scaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';

export interface Bar {
  label: string;
  value: number;
  text: string;
}

export function BarChart({ label, bars }: { label: string; bars: readonly Bar[] }): ReactNode {
  const values = bars.map(({ value }) => value);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const x = scaleLinear([low, high === low ? 1 : high], [0, 100]);
  return (
    <figure className="bars" aria-label={label}>
      {bars.map(({ label, value, text }, index) => (
        <div key={index}>
          <span className="clip" title={label}>
            {label}
          </span>
          <span className="track" aria-hidden>
            <span
              className={value < 0 ? 'bar danger' : 'bar'}
              style={{ left: `${x(Math.min(0, value))}%`, width: `${Math.abs(x(value) - x(0))}%` }}
            />
          </span>
          <span className="number">{text}</span>
        </div>
      ))}
    </figure>
  );
}
