// Writes a report of every published entry point to packages/*/api/. With --check, compares instead of writing.
// Either way it fails on an export that holds `any`, or that mentions a type which an application cannot import.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { anyIn, augmentationsIn, exportsOf, typeOnlyClassesOf } from './api-types.js';
import ts from './typescript.js';

const { values, positionals } = parseArgs({ options: { check: { type: 'boolean' } }, allowPositionals: true });
const root = resolve(positionals[0] ?? join(import.meta.dirname, '..'));
const folders = readdirSync(join(root, 'packages'))
  .map((name) => join(root, 'packages', name))
  .filter((folder) => existsSync(join(folder, 'package.json')));
const faults = [];

function entryPointsOf(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  if (manifest.private) return [];
  return Object.entries(manifest.exports ?? {})
    .filter(([, target]) => target.types)
    .map(([subpath, target]) => ({
      folder,
      name: manifest.name + subpath.slice(1),
      subpath,
      dependencies: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
      types: join(folder, target.types),
      report: join(folder, 'api', `${subpath.slice(2).replaceAll('/', '-') || 'index'}.api.md`),
    }));
}

const entryPoints = folders.flatMap(entryPointsOf);
const unbuilt = entryPoints.find(({ types }) => !existsSync(types));
if (unbuilt) {
  console.error(`${relative(root, unbuilt.types)} does not exist. Build first.`);
  process.exit(1);
}
const program = ts.createProgram(
  entryPoints.map(({ types }) => types),
  {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: ['node'],
    typeRoots: [join(import.meta.dirname, '../node_modules/@types')],
    strict: true,
    skipLibCheck: true,
  },
);

/** An entry point may mention what another of its package exports, but only `/internal` what `/internal` does. */
function importableBeside({ folder, subpath }) {
  const usable = entryPoints.filter(
    (other) => other.folder === folder && (other.subpath !== './internal' || subpath === './internal'),
  );
  return new Set(usable.flatMap(({ types }) => exportsOf(program, types)).map((symbol) => symbol.name));
}

/** What a package adds to the types of others counts towards its main entry point. */
const augmentationsOf = ({ folder, subpath }) => (subpath === '.' ? augmentationsIn(program, folder) : []);

/** What API Extractor leaves out, and a program can still depend on. */
function appendixOf(entry) {
  const printer = ts.createPrinter({ removeComments: true });
  const classes = typeOnlyClassesOf(program, entry.types);
  return [
    ...augmentationsOf(entry).map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())),
    ...(classes.length > 0 ? [`// Exported only as types: ${classes.join(', ')}`] : []),
  ];
}

function checkImports({ name, dependencies }, report) {
  for (const [, imported] of report.matchAll(/^import .* from '(?!node:)((?:@[^/']+\/)?[^/']+)/gm)) {
    if (!dependencies.includes(imported)) faults.push(`${name} mentions types of ${imported}, which is no dependency.`);
  }
}

function reportOf(entry, scratch) {
  const importable = importableBeside(entry);
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(entry.folder, 'package.json'),
    configObject: {
      projectFolder: entry.folder,
      mainEntryPointFilePath: entry.types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: {} },
      apiReport: { enabled: true, reportFileName: 'report', reportFolder: scratch, reportTempFolder: scratch },
      messages: { extractorMessageReporting: { default: { logLevel: 'none' } } },
    },
  });
  Extractor.invoke(config, {
    compilerState: { program },
    localBuild: true,
    messageCallback(message) {
      message.handled = true;
      if (message.messageId !== 'ae-forgotten-export') return;
      const [, name] = /"(.+?)"/.exec(message.text);
      if (!importable.has(name)) faults.push(`${entry.name} mentions ${name}, which is not exported.`);
    },
  });
  const report = readFileSync(join(scratch, 'report.api.md'), 'utf8');
  checkImports(entry, report);
  // Release tags and documentation are not part of the comparison.
  return report
    .replace(/^## API Report File for .*/, `## API of \`${entry.name}\``)
    .replace(/^> Do not edit.*/m, '> Written by `npm run api`.')
    .replace(/^ *\/\/ (@public|\(undocumented\)|@public \(undocumented\)|\(No @packageDocumentation.*)\n/gm, '')
    .replace(/\n+```\n*$/, () => ['', ...appendixOf(entry)].join('\n\n') + '\n```\n');
}

/** The lines that only one of the two texts has. */
function changesBetween(committed, current) {
  const only = (sign, text, other) => {
    const lines = new Set(other.split('\n'));
    return text.split('\n').flatMap((line) => (lines.has(line) ? [] : `\n  ${sign} ${line.trim()}`));
  };
  return [...only('-', committed, current), ...only('+', current, committed)].slice(0, 40).join('');
}

function compare({ name, report }, current) {
  const file = relative(root, report);
  if (!existsSync(report)) return faults.push(`${name} has no report. \`npm run api\` writes ${file}.`);
  const committed = readFileSync(report, 'utf8');
  if (committed === current) return;
  faults.push(
    `${name} differs from ${file}. If that is meant, run \`npm run api\`.${changesBetween(committed, current)}`,
  );
}

function write({ report }, current) {
  mkdirSync(dirname(report), { recursive: true });
  writeFileSync(report, current);
}

function reportsWithoutEntryPoint() {
  return folders
    .map((folder) => join(folder, 'api'))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.api.md') && !entryPoints.some(({ report }) => report === file));
}

const scratch = mkdtempSync(join(tmpdir(), 'strolch-api-'));
try {
  for (const entry of entryPoints) {
    const places = anyIn(program, entry.types, augmentationsOf(entry));
    faults.push(...places.map((place) => `${entry.name}: ${place}.`));
    // API Extractor cannot go on past a name that has no declaration.
    if (places.length === 0) (values.check ? compare : write)(entry, reportOf(entry, scratch));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
for (const report of reportsWithoutEntryPoint()) {
  if (values.check) faults.push(`The entry point of ${relative(root, report)} is gone.`);
  else rmSync(report);
}

for (const fault of new Set(faults)) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
