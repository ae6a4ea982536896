#!/usr/bin/env node
// The command of the root package. A checkout has the packages themselves, an installation the copies of prepare.js.
import { existsSync } from 'node:fs';

const inCheckout = new URL('../packages/cli/bin/strolch.js', import.meta.url);
await import(existsSync(inCheckout) ? inCheckout.href : '../dist/node_modules/@strolch/cli/bin/strolch.js');
