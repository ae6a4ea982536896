#!/usr/bin/env node
import { existsSync } from 'node:fs';

if (existsSync(new URL('../dist/program.js', import.meta.url))) {
  const { main } = await import('../dist/program.js');
  await main(process.argv.slice(2));
} else {
  console.error('strolch has not been built yet. Run `npm run build` at the top of its repository.');
  process.exitCode = 1;
}
