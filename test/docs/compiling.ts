import { join, resolve } from 'node:path';
import type { CompilerHost, CompilerOptions, SourceFile } from 'typescript';
import ts from '../../scripts/typescript.js';
import { ROOT } from './pages.js';
import { originOf } from './placing.js';
import type { SampleApp } from './sample-app.js';

const base = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile).config;
const OPTIONS: CompilerOptions = {
  ...ts.convertCompilerOptionsFromJson(base.compilerOptions, ROOT).options,
  rootDir: undefined,
  composite: false,
  tsBuildInfoFile: undefined,
  noEmit: true,
  allowJs: true,
  checkJs: true,
  noUnusedLocals: true,
  moduleDetection: ts.ModuleDetectionKind.Force,
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

/** What the compiler finds in the samples, under the settings of the packages and against their built declarations. */
export function compileFaults(apps: SampleApp[]): string[] {
  const host = parsingOnce(ts.createCompilerHost(OPTIONS));
  // Types for templates hold for a whole program, so a page that declares some must not share one.
  const declares = (app: SampleApp) =>
    app.modelTypes !== undefined || app.code.some(({ sample }) => sample.text.includes('declare module'));
  const groups = [apps.filter((app) => !declares(app)), ...apps.filter(declares).map((app) => [app])];

  return groups.flatMap((group) => {
    const placed = group.flatMap(({ code }) => code);
    const files = [...placed.map(({ path }) => path), ...group.flatMap(({ modelTypes }) => modelTypes ?? [])];
    const program = ts.createProgram(files, OPTIONS, host);
    return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
      const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
      const origin = file && (originOf(placed, resolve(file.fileName), line) ?? `${file.fileName}:${line}`);
      return `${origin ?? 'The compiler'}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  });
}

function parsingOnce(host: CompilerHost): CompilerHost {
  const parsed = new Map<string, SourceFile | undefined>();
  return {
    ...host,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getSourceFile(name, ...rest) {
      if (!parsed.has(name)) parsed.set(name, host.getSourceFile(name, ...rest));
      return parsed.get(name);
    },
  };
}
