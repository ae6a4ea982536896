import { scaleTime, type ScaleTime } from 'd3-scale';
import { useCallback, useState, type RefCallback } from 'react';

/** The width of the element that gets the ref, so that a chart is drawn in pixels and its text is not stretched. */
export function useWidth(): [number, RefCallback<HTMLElement>] {
  const [width, setWidth] = useState(600);
  const ref = useCallback((element: HTMLElement | null) => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry!.contentRect.width));
    observer.observe(element!);
    return () => observer.disconnect();
  }, []);
  return [width, ref];
}

export const formatNumber = (value: number): string =>
  value.toLocaleString(undefined, {
    notation: Math.abs(value) >= 1e6 ? 'compact' : 'standard',
    maximumSignificantDigits: 6,
  });

const DAY = 86_400_000;
const TICK_PIXELS = 130;
const HALF_CHARACTER_PIXELS = 3.5;

/** A scale over these times, and labels for it that are as exact as its span needs. */
export function timeAxis(
  from: number,
  to: number,
  range: [number, number],
): { x: ScaleTime<number, number>; ticks: { at: number; label: string }[] } {
  const x = scaleTime([from, to], range);
  const dates = x.ticks(Math.max(2, (range[1] - range[0]) / TICK_PIXELS));
  const step = dates.length > 1 ? +dates[1]! - +dates[0]! : to - from;
  const options: Intl.DateTimeFormatOptions =
    step > 27 * DAY
      ? { year: 'numeric', month: 'short' }
      : {
          ...((to - from > DAY || step > 0.9 * DAY) && { month: 'short', day: 'numeric' }),
          ...(step < 0.9 * DAY && { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' }),
          ...(step < 60_000 && { second: '2-digit' }),
          ...(step < 1000 && { fractionalSecondDigits: 3 }),
        };
  const ticks = dates.map((date) => ({ at: x(date), label: date.toLocaleString(undefined, options) }));
  // A label at the very edge would be cut off.
  return {
    x,
    ticks: ticks.filter(({ at, label }) => Math.min(at, range[1] - at) > HALF_CHARACTER_PIXELS * label.length),
  };
}
