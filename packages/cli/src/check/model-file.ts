import { ParseError, type Position } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import type { ModelFile } from '../runtime/model-file.js';
import { checkElements, type Surroundings } from './elements.js';
import type { Findings } from './findings.js';
import type { Problem } from './problem.js';
import { ElementIndex } from './relations.js';
import { positionOf, visitRootTags } from './tags.js';

export interface ModelCheck extends Surroundings {
  readonly findings: Findings;
  readonly advance: (elements: number) => void;
}

export interface CheckedModel {
  readonly elements: readonly RootElement[];
  readonly problems: readonly Problem[];
  /** Whether all its elements could be read. */
  readonly isComplete: boolean;
}

/** Checks a model file with all that it includes. `namedAt` is blamed if there is no such file. */
export async function checkModelFile(model: ModelFile, check: ModelCheck, namedAt?: Position): Promise<CheckedModel> {
  const { findings, advance } = check;
  const positions = new Map<RootElement, Position>();
  const faultyFiles = new Set<string | undefined>();
  let isWhole = true;
  const onError = (error: ParseError): void => {
    findings.fail(error, namedAt);
    faultyFiles.add(error.position?.file);
    // Its cause is that a file could not be opened.
    isWhole &&= error.cause === undefined;
  };
  try {
    for await (const batch of streamModelFile(model.file, { root: model.root, onError, onWarning: findings.warn })) {
      for (const { element, position } of batch) positions.set(element.freeze(), position);
      advance(batch.length);
    }
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    onError(error);
  }

  const elements = [...positions.keys()];
  const index = new ElementIndex(elements);
  // An element with a fault has been reported. What points at it is not wrong too.
  for (const file of faultyFiles) {
    const isWellFormed =
      file !== undefined &&
      (await visitRootTags(file, (tag) => index.add(tag.name, tag.attribute('Type') ?? '', tag.attribute('Id') ?? '')));
    isWhole &&= isWellFormed;
  }
  findings.elements += elements.length;
  const problems = await checkElements(elements, isWhole ? index : undefined, check);
  await place(problems, positions, findings);
  return { elements, problems, isComplete: faultyFiles.size === 0 };
}

async function place(
  problems: readonly Problem[],
  positions: ReadonlyMap<RootElement, Position>,
  findings: Findings,
): Promise<void> {
  const keyOf = ({ line, column }: Position): string => `${line}:${column}`;
  const byFile = new Map<string, Map<string, Problem[]>>();
  for (const problem of problems) {
    const position = positions.get(problem.root);
    if (!position) {
      // It is about a template that is defined in code.
      findings.add(problem.severity, problem.message);
      continue;
    }
    const byTag = byFile.get(position.file!) ?? new Map<string, Problem[]>();
    const others = byTag.get(keyOf(position)) ?? [];
    others.push(problem);
    byFile.set(position.file!, byTag.set(keyOf(position), others));
  }
  for (const [file, byTag] of byFile) {
    await visitRootTags(file, (tag) => {
      for (const { severity, message, path } of byTag.get(keyOf(tag.position)) ?? [])
        findings.add(severity, message, positionOf(tag, path));
      byTag.delete(keyOf(tag.position));
    });
    // The file may have been edited meanwhile.
    for (const { severity, message, root } of [...byTag.values()].flat())
      findings.add(severity, message, positions.get(root));
  }
}
