// Fails on what would spoil a release, or an install of the root package.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { manifestOf, packagesIn } from './workspaces.js';

const root = resolve(process.argv[2] ?? join(import.meta.dirname, '..'));
const packages = packagesIn(root);
const published = [...packages.values()].filter((pkg) => !pkg.private);
const textOf = (...path) => (existsSync(join(...path)) ? readFileSync(join(...path), 'utf8') : undefined);
const rootManifest = manifestOf(root);
const unused = new Set(Object.keys({ ...rootManifest.dependencies, ...rootManifest.optionalDependencies }));
const BUILD = 'node ../../scripts/build.js';
const faults = [];

for (const pkg of published) {
  if (textOf(pkg.folder, 'LICENSE') !== textOf(root, 'LICENSE')) faults.push(`${pkg.name} needs a copy of LICENSE.`);
  if (pkg.scripts?.prepack !== BUILD) faults.push(`${pkg.name} needs the prepack script "${BUILD}".`);

  // The root package holds the published ones, so it has to install what they need.
  const needs = {
    dependencies: { ...pkg.peerDependencies, ...pkg.dependencies },
    optionalDependencies: { ...pkg.optionalDependencies },
  };
  for (const [field, ranges] of Object.entries(needs)) {
    for (const [name, range] of Object.entries(ranges)) {
      unused.delete(name);
      if (!packages.has(name) && rootManifest[field]?.[name] !== range)
        faults.push(`${pkg.name} needs ${name} ${range}, so the root's ${field} must name the same range.`);
    }
  }

  // Lerna does not see a dependency that is only a peer.
  for (const [name, range] of Object.entries(pkg.peerDependencies ?? {})) {
    if (packages.has(name) && pkg.devDependencies?.[name] !== range)
      faults.push(`${pkg.name} has the peer ${name} ${range}, so its devDependencies must name the same range.`);
  }
}
for (const name of unused) faults.push(`The root depends on ${name}, which no published package needs.`);

for (const file of ['package-lock.json', 'scripts/test/packaging/package-lock.json']) {
  if (/"resolved": *"https?:/.test(textOf(root, file) ?? '')) faults.push(`${file} names a registry.`);
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
