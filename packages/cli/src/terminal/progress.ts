const QUIET_MILLIS = 500;
const REDRAW_MILLIS = 100;
const CLEAR_LINE = '\r\u001b[K';

let isShown = false;

/**
 * Runs work under a line such as "Reading: 12,000 elements (3 s)". The line shows only on a terminal, and only once
 * the work has taken a moment. The work calls `advance` with how many more it has done.
 */
export async function withProgress<T>(
  label: string,
  work: (advance: (count: number) => void) => Promise<T>,
  unit = 'elements',
): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work(() => undefined);
  const started = Date.now();
  let done = 0;
  const timer = setInterval(() => {
    const millis = Date.now() - started;
    if (millis < QUIET_MILLIS) return;
    const line = `${label}${done > 0 ? `: ${done.toLocaleString('en')} ${unit}` : ''} (${Math.floor(millis / 1000)} s)`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    isShown = true;
  }, REDRAW_MILLIS);
  try {
    return await work((count) => void (done += count));
  } finally {
    clearInterval(timer);
    clearProgress();
  }
}

/** Makes room for other output. */
export function clearProgress(): void {
  if (isShown) process.stderr.write(CLEAR_LINE);
  isShown = false;
}
