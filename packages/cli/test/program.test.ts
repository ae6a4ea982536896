import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { modelWith, resource, startStrolch, strolch } from './support.js';

describe('strolch', () => {
  it('answers wrong usage with 2, and a fault in the input with 1, on standard error', async () => {
    const cases: [string[], number, string][] = [
      [[], 2, 'Usage: strolch'],
      [['convrt'], 2, 'Did you mean convert?'],
      [['convert', 'model.xml', '--to', 'yaml'], 2, 'json, flat, xml'],
      [['run', '.', '--port', 'eighty'], 2, 'from 0 to 65535'],
      [['user', 'add', '.', 'ida'], 2, '--role'],
      [['convert', 'model.xml', '--to', 'json'], 1, 'error: The file model.xml does not exist.\n'],
      [['check', '.'], 1, '. is no runtime folder'],
    ];
    const cwd = folderWith();
    for (const [args, expected, message] of cases) {
      const { code, stdout, stderr } = await strolch(args, { cwd });
      expect([code, stdout], args.join(' ')).to.eql([expected, '']);
      expect(stderr).to.include(message).and.not.include('    at ');
    }
  });

  it('loads no agent for its help, which has examples, or to convert', async () => {
    const cwd = folderWith({
      'model.xml': modelWith(),
      'register.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
      'hooks.mjs': `export function resolve(name, context, next) {
        if (name.startsWith('@strolch/') && !/^@strolch.(errors|xml|model)/.test(name)) throw new Error('Loaded ' + name);
        return next(name, context);
      }`,
    });
    const env = { NODE_OPTIONS: `--import=${pathToFileURL(`${cwd}/register.mjs`)}` };
    const [help, converted, heavy] = await Promise.all([
      strolch(['run', '--help'], { cwd, env }),
      strolch(['convert', 'model.xml', '--to', 'json'], { cwd, env }),
      strolch(['run', '.'], { cwd, env }),
    ]);
    expect([help.code, converted.code, converted.stdout]).to.eql([0, 0, '[]\n']);
    expect(help.stdout).to.include('Examples:\n  strolch run runtime');
    expect(heavy.stderr).to.include('Loaded @strolch/');
  });

  it('ends quietly when the reader of its output has gone', async () => {
    const cwd = folderWith({
      'model.xml': modelWith(...Array.from({ length: 5000 }, (_, n) => resource(`r${n}`, 'T'))),
    });
    const { child, ended, printed } = startStrolch(['convert', 'model.xml', '--to', 'json'], { cwd });
    child.stdout.destroy();
    expect([await ended, printed.stderr]).to.eql([0, '']);
  });
});
