// What the compiler knows about the exports of a declaration file.
import { join, resolve, sep } from 'node:path';
import ts from './typescript.js';

/** The declared symbols, with the members of an exported namespace in its place. */
export function exportsOf(program, file) {
  const checker = program.getTypeChecker();
  const membersOf = (module) =>
    checker
      .getExportsOfModule(module)
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
      .flatMap((symbol) => (symbol.declarations?.some(ts.isSourceFile) ? membersOf(symbol) : symbol));
  return membersOf(checker.getSymbolAtLocation(program.getSourceFile(file)));
}

/** The classes that a program can name as types, but not construct, extend or test for. */
export function typeOnlyClassesOf(program, file) {
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .filter((symbol) => symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration))
    .filter((symbol) => checker.getAliasedSymbol(symbol).flags & ts.SymbolFlags.Class)
    .map((symbol) => symbol.name)
    .sort();
}

/** Each `declare module '…'` among the files in a folder. */
export function augmentationsIn(program, folder) {
  return program
    .getSourceFiles()
    .filter(({ fileName }) => resolve(fileName).startsWith(join(folder, 'dist') + sep))
    .flatMap(({ statements }) =>
      statements.filter((node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)),
    );
}

/**
 * Where an export is `any` or holds it: spelt out, behind an alias, or because a type that it names was stripped as
 * internal. What another library declares in its own types, such as the defaults of `Iterable<T>`, is its own affair.
 */
export function anyIn(program, file, augmentations) {
  const checker = program.getTypeChecker();
  const places = [];

  function holdsAny(type, depth = 0) {
    if (type.flags & ts.TypeFlags.Any) return true;
    if (depth > 8) return false;
    const isWrapper = checker.isArrayType(type) || checker.isTupleType(type) || type.symbol?.name === 'Promise';
    const parts = type.isUnionOrIntersection() ? type.types : isWrapper ? checker.getTypeArguments(type) : [];
    return parts.some((part) => holdsAny(part, depth + 1));
  }

  function typeAt(node) {
    const isUntyped =
      (ts.isParameter(node) ||
        ts.isPropertyDeclaration(node) ||
        ts.isPropertySignature(node) ||
        ts.isVariableDeclaration(node)) &&
      !node.type;
    if (isUntyped || ts.isExpressionWithTypeArguments(node)) return checker.getTypeAtLocation(node);
    if (ts.isTypeNode(node) && !ts.isTemplateLiteralTypeSpan(node)) return checker.getTypeFromTypeNode(node);
  }

  function visit(node, path) {
    if (ts.isClassElement(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) return;
    if (node.name && ts.isPrivateIdentifier(node.name)) return;
    const here =
      node.name && (ts.isClassElement(node) || ts.isTypeElement(node)) ? `${path}.${node.name.getText()}` : path;
    const type = typeAt(node);
    if (type && holdsAny(type))
      places.push(`${here} holds any, in ${node.getText().replace(/\s+/g, ' ').slice(0, 80)}`);
    else ts.forEachChild(node, (child) => visit(child, here));
  }

  for (const symbol of exportsOf(program, file)) {
    if (!symbol.declarations) places.push('an export has no declaration, which makes it any');
    for (const declaration of symbol.declarations ?? []) {
      if (!declaration.getSourceFile().fileName.includes('/node_modules/')) visit(declaration, symbol.name);
    }
  }
  for (const node of augmentations) visit(node, node.name.text);
  return places;
}
