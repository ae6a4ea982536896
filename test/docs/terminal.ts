import { spawn } from 'node:child_process';
import type { Sample } from './pages.js';

export interface Step {
  place: string;
  command: string;
  /** What the page shows below the command. `…` stands for any text. */
  output: string;
}

/** The commands of a `console` sample. */
export function stepsOf({ page, line, text }: Sample): Step[] {
  const steps: Step[] = [];
  text.split('\n').forEach((each, index) => {
    if (each.startsWith('$ ')) steps.push({ place: `${page}:${line + index}`, command: each.slice(2), output: '' });
    else steps.at(-1)!.output += `${each}\n`;
  });
  return steps;
}

export function matches(shown: string, printed: string): boolean {
  const parts = shown.trim().split('…');
  const pattern = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('[^]*');
  return new RegExp(`^${pattern}$`).test(printed.replaceAll('\r\n', '\n').trim());
}

/** Runs a line in a shell. As on a terminal, both streams are one, and a signal reaches all its processes. */
export function startCommand(command: string, cwd: string, env: NodeJS.ProcessEnv) {
  const shell = spawn('sh', ['-c', `exec 2>&1; ${command}`], { cwd, env, detached: true, stdio: 'pipe' });
  shell.stdin.end();
  const running = {
    printed: '',
    isOver: false,
    ended: new Promise<number | null>((resolve) => shell.once('close', resolve)).finally(() => {
      running.isOver = true;
      process.off('exit', kill);
    }),
    async signal(signal: NodeJS.Signals) {
      if (!running.isOver) process.kill(-shell.pid!, signal);
      await running.ended;
    },
  };
  const kill = () => void running.signal('SIGKILL');
  process.once('exit', kill);
  shell.stdout.setEncoding('utf8').on('data', (text) => (running.printed += text));
  return running;
}
