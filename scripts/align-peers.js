// Runs within `lerna version`, which raises the ranges between packages everywhere but in peerDependencies.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagesIn } from './workspaces.js';

const packages = packagesIn(join(import.meta.dirname, '..'));
for (const { folder, ...manifest } of packages.values()) {
  const peers = Object.keys(manifest.peerDependencies ?? {}).filter((name) => packages.has(name));
  for (const name of peers) manifest.peerDependencies[name] = manifest.devDependencies[name];
  if (peers.length > 0) writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
