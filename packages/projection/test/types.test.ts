import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';

describe('the types of handlers', () => {
  it('are inferred from the schema', () => {
    const program = ts.createProgram([join(import.meta.dirname, 'handler-types.ts')], {
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      types: ['node'],
    });
    const file = program.getSourceFile(program.getRootFileNames()[0]);
    const faults = program
      .getSemanticDiagnostics(file)
      .map(
        ({ start, messageText }) =>
          `${file!.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
      );
    expect(faults).to.deep.equal([]);
  });
});
