// Fails on a cycle between packages or between the folders of one, on an import that a package does not declare, and
// on a stale version range.
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import semver from 'semver';
import { circlesIn, folderCirclesIn } from './circles.js';
import { importsIn } from './imports.js';
import { manifestOf, packagesIn } from './workspaces.js';

const root = resolve(process.argv[2] ?? join(import.meta.dirname, '..'));
const packages = packagesIn(root);
const testTools = { ...manifestOf(root).dependencies, ...manifestOf(root).devDependencies };
const faults = [];

const needed = (pkg) => ({ ...pkg.dependencies, ...pkg.peerDependencies, ...pkg.optionalDependencies });
const declared = (pkg) => ({ ...needed(pkg), ...pkg.devDependencies });

function checkImport(pkg, file, specifier, isTest) {
  const fault = (cause) => faults.push(`${relative(root, file)} imports ${specifier}, ${cause}.`);
  if (specifier.startsWith('.')) {
    const target = resolve(dirname(file), specifier);
    const inside = (folder) => target.startsWith(folder + sep);
    if (!inside(pkg.folder) && !(isTest && inside(join(root, 'test-support')))) fault('which lies outside its package');
    return;
  }
  if (isBuiltin(specifier)) return;
  const [, name, subpath] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier);
  const allowed = isTest ? { ...testTools, ...declared(pkg) } : pkg.private ? declared(pkg) : needed(pkg);
  if (name !== pkg.name && !(name in allowed)) fault(`which ${pkg.name} does not declare`);
  else if (packages.has(name) && !packages.get(name).exports?.[`.${subpath}`]) fault(`which ${name} does not export`);
}

/** The sources behind the names by which a package can import itself. */
function entryPointsOf({ name, folder, exports = {} }) {
  const sourceOf = (target) => join(folder, (target.default ?? target).replace('./dist/', './src/'));
  return new Map(Object.entries(exports).map(([subpath, target]) => [name + subpath.slice(1), sourceOf(target)]));
}

function checkFolders(pkg, top, imports) {
  for (const steps of folderCirclesIn(top, imports, entryPointsOf(pkg))) {
    const units = [steps[0].from, ...steps.map(({ to }) => to)].join(' → ');
    const causes = steps.map(({ file, specifier }) => `\n  ${relative(root, file)} imports ${specifier}`);
    faults.push(`Cycle in ${relative(root, top)}: ${units}.${causes.join('')}`);
  }
}

const dependenciesOf = (name) => Object.keys(declared(packages.get(name))).filter((other) => packages.has(other));
for (const names of circlesIn(packages.keys(), dependenciesOf)) faults.push(`Cycle: ${names.join(' → ')}.`);

for (const pkg of packages.values()) {
  for (const [name, range] of Object.entries(declared(pkg))) {
    const version = packages.get(name)?.version;
    if (version && !semver.satisfies(version, range))
      faults.push(`${pkg.name} asks for ${name} ${range}, not ${version}.`);
  }
  const [src, bin, test, ui] = ['src', 'bin', 'test', 'ui'].map((part) => importsIn(join(pkg.folder, part)));
  for (const [file, specifiers] of [...src, ...bin, ...test]) {
    for (const specifier of specifiers) checkImport(pkg, file, specifier, test.has(file));
  }
  checkFolders(pkg, join(pkg.folder, 'src'), src);
  checkFolders(pkg, join(pkg.folder, 'ui'), ui);
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
