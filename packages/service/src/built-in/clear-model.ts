import { Type } from '@sinclair/typebox';
import type { Command } from '@strolch/agent';
import { ownedTemplatesOf } from '@strolch/agent/internal';
import { JAVA_SERVICES } from './java-services.js';
import { selectElements, selection, type ModelSelection } from './model-selection.js';
import { defineService, type Service } from '../service.js';

/** Removes the selected elements, in a way that observers and the audit trail see. Defined and followed templates stay. */
export function clearModelCommand(select: ModelSelection): Command {
  return {
    async doCommand(tx) {
      const owned = await ownedTemplatesOf(tx.realm);
      for await (const element of selectElements(tx, select)) if (!owned.at(element)) tx.remove(element);
    },
  };
}

export const clearModelService: Service<{ readonly select: ModelSelection }> = defineService<{
  readonly select: ModelSelection;
}>({
  name: 'strolch.ClearModel',
  aliases: JAVA_SERVICES.clearModel,
  argument: Type.Object({ select: selection }),
  run: ({ select }, context) => context.transaction((tx) => tx.addCommand(clearModelCommand(select))),
});
