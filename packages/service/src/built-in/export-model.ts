import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Type } from '@sinclair/typebox';
import type { ReadTransaction } from '@strolch/agent';
import { AlreadyExistsError, quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { writeModelFile } from '@strolch/model/node';
import { inside } from './inside.js';
import { JAVA_SERVICES } from './java-services.js';
import { selectElements, selection, type ModelSelection } from './model-selection.js';
import { defineService, type Service } from '../service.js';

export interface ExportArgument {
  /** In the runtime's data folder, or in `stateDir` if the agent has one. It must end in `.xml`. */
  readonly file: string;
  readonly overwrite?: boolean | undefined;
  /** Defaults to everything. */
  readonly select?: ModelSelection | undefined;
}

export const exportModelService: Service<ExportArgument, { file: string; exported: number }> = defineService({
  name: 'strolch.ExportModel',
  aliases: JAVA_SERVICES.exportModel,
  argument: Type.Object({
    file: Type.String({ pattern: '\\.xml$' }),
    overwrite: Type.Optional(Type.Boolean()),
    select: Type.Optional(selection),
  }),
  async run({ file: name, overwrite, select }: ExportArgument, context) {
    const file = inside(context.agent.paths.state, name);
    if (!overwrite && existsSync(file))
      throw new AlreadyExistsError(`${quote(name)} already exists. Set overwrite to replace it.`, { field: 'file' });
    await mkdir(dirname(file), { recursive: true });
    let exported = 0;
    async function* counted(tx: ReadTransaction): AsyncGenerator<RootElement> {
      for await (const element of selectElements(tx, select)) {
        exported++;
        yield element;
      }
    }
    await context.read((tx) => writeModelFile(file, counted(tx)));
    return { file, exported };
  },
});
