import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../test-support/files.js';

function sideBySide(...commands: string[]) {
  const script = join(import.meta.dirname, '../side-by-side.sh');
  const { status, stdout } = spawnSync('bash', [script, ...commands], { cwd: folderWith(), encoding: 'utf8' });
  return { status, lines: stdout.split('\n').filter((line) => line && !line.startsWith('===')) };
}

describe('commands side by side', () => {
  it('run at once, and keep their output apart', () => {
    const first = 'mkfifo a b; echo one; echo >a; read <b; echo two >&2';
    const second = 'until [ -p b ]; do sleep 0.01; done; read <a; echo three >&2; echo >b; echo four';
    expect(sideBySide(first, second)).to.deep.equal({ status: 0, lines: ['one', 'two', 'three', 'four'] });
  });

  it('fail if any step of any of them fails, and the others run to their end', () => {
    for (const failing of ['exit 3', 'false; echo late', 'false | cat', 'kill -9 $$']) {
      for (const place of [0, 1, 2]) {
        const { status, lines } = sideBySide(...['echo a', 'echo b'].toSpliced(place, 0, failing));
        expect([status, lines], `${failing} at ${place}`).to.deep.equal([1, ['a', 'b']]);
      }
    }
  });
});
