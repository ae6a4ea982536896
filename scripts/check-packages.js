// Fails on a cycle between packages, on an import that a package does not declare, and on a stale version range.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import semver from 'semver';
import ts from 'typescript';
import { manifestOf, packagesIn } from './workspaces.js';

const root = resolve(process.argv[2] ?? join(import.meta.dirname, '..'));
const packages = packagesIn(root);
const testTools = { ...manifestOf(root).dependencies, ...manifestOf(root).devDependencies };
const faults = [];

const needed = (pkg) => ({ ...pkg.dependencies, ...pkg.peerDependencies, ...pkg.optionalDependencies });
const declared = (pkg) => ({ ...needed(pkg), ...pkg.devDependencies });

function sourcesIn(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true })
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .map((file) => join(folder, file));
}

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

function checkCycles(name, path, finished) {
  if (path.includes(name)) faults.push(`Cycle: ${[...path.slice(path.indexOf(name)), name].join(' → ')}.`);
  if (path.includes(name) || finished.has(name) || !packages.has(name)) return;
  for (const next of Object.keys(declared(packages.get(name)))) checkCycles(next, [...path, name], finished);
  finished.add(name);
}

const finished = new Set();
for (const pkg of packages.values()) {
  checkCycles(pkg.name, [], finished);
  for (const [name, range] of Object.entries(declared(pkg))) {
    const version = packages.get(name)?.version;
    if (version && !semver.satisfies(version, range))
      faults.push(`${pkg.name} asks for ${name} ${range}, not ${version}.`);
  }
  for (const part of ['src', 'bin', 'test']) {
    for (const file of sourcesIn(join(pkg.folder, part))) {
      const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'), true, true);
      for (const { fileName } of importedFiles) checkImport(pkg, file, fileName, part === 'test');
    }
  }
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
