import { Type } from '@sinclair/typebox';
import type { Command } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, StrolchRootElement, type ElementKey, type RootElement } from '@strolch/model';
import { javaElementServices } from './java-services.js';
import { defineService, type Service } from '../service.js';

export interface ElementsArgument<E = RootElement> {
  readonly elements: readonly E[];
}

const argument = Type.Object({
  elements: Type.Array(
    Type.Object({ objectType: Type.Unsafe({ enum: OBJECT_TYPES }), type: Type.String(), id: Type.String() }),
  ),
});

function storeCommand(method: 'add' | 'update' | 'addOrUpdate', elements: readonly RootElement[]): Command {
  return {
    validate() {
      if (elements.every((element) => element instanceof StrolchRootElement)) return;
      throw new ValidationError('elements: Each must be a Resource, an Order or an Activity.', { field: 'elements' });
    },
    doCommand: (tx) => elements.forEach((element) => tx[method](element)),
  };
}

export function addElementsCommand(elements: readonly RootElement[]): Command {
  return storeCommand('add', elements);
}

export function updateElementsCommand(elements: readonly RootElement[]): Command {
  return storeCommand('update', elements);
}

export function addOrUpdateElementsCommand(elements: readonly RootElement[]): Command {
  return storeCommand('addOrUpdate', elements);
}

export function removeElementsCommand(elements: readonly ElementKey[]): Command {
  return { doCommand: (tx) => elements.forEach((element) => tx.remove(element)) };
}

function elementsService<E extends ElementKey>(
  verb: string,
  command: (elements: readonly E[]) => Command,
): Service<ElementsArgument<E>> {
  return defineService<ElementsArgument<E>>({
    name: `strolch.${verb}Elements`,
    aliases: ({ elements }) => javaElementServices(verb, elements),
    argument,
    run: ({ elements }, context) => context.transaction((tx) => tx.addCommand(command(elements))),
  });
}

export const addElementsService: Service<ElementsArgument> = elementsService('Add', addElementsCommand);
export const updateElementsService: Service<ElementsArgument> = elementsService('Update', updateElementsCommand);
export const addOrUpdateElementsService: Service<ElementsArgument> = elementsService(
  'AddOrUpdate',
  addOrUpdateElementsCommand,
);
/** Takes elements or just their keys. */
export const removeElementsService: Service<ElementsArgument<ElementKey>> = elementsService(
  'Remove',
  removeElementsCommand,
);
