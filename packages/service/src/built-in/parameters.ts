import { Type } from '@sinclair/typebox';
import type { Command, Transaction } from '@strolch/agent';
import { messageOf, NotFoundError, quote, ValidationError } from '@strolch/errors';
import {
  PARAMETER_TYPES,
  parseLocator,
  type AnyElement,
  type DescriptionInit,
  type Parameter,
  type ParameterType,
} from '@strolch/model';
import { findInElement, parseValueInput } from '@strolch/model/internal';
import { JAVA_SERVICES } from './java-services.js';
import { defineService, type Service } from '../service.js';

export interface LocatorArgument {
  /** For a parameter, such as `Resource/Book/b1/Bag/parameters/quantity`. */
  readonly locator: string;
}

/** What is left out stays as it is. */
export interface SetParameterArgument extends LocatorArgument, Omit<DescriptionInit, 'id'> {
  readonly valueAsString?: string | undefined;
}

export interface AddParameterArgument extends SetParameterArgument {
  readonly type: ParameterType;
}

const located = { locator: Type.String() };
const optionalText = Type.Optional(Type.String());
const described = {
  ...located,
  name: optionalText,
  interpretation: optionalText,
  uom: optionalText,
  hidden: Type.Optional(Type.Boolean()),
  index: Type.Optional(Type.Integer()),
  valueAsString: optionalText,
};

function parameterCommand(locator: string, change: (holder: AnyElement, bagId: string, id: string) => void): Command {
  return {
    async doCommand(tx: Transaction) {
      const { objectType, type, id, path } = parseLocator(locator);
      const [marker, bagId, parameterId] = path.slice(-3);
      if (marker !== 'Bag' || !bagId || !parameterId) {
        throw new ValidationError(`locator: ${quote(locator)} must end in /Bag/<bag>/<parameter>.`, {
          field: 'locator',
        });
      }
      const root = await tx.getBy(objectType, type, id, true);
      const holder = findInElement(root, path.slice(0, -3));
      if (!holder || !('parameterBags' in holder)) throw new NotFoundError(`The element of ${locator} does not exist.`);
      change(holder, bagId, parameterId);
      tx.update(root);
    },
  };
}

function setValue(parameter: Parameter, text: string | undefined): void {
  if (text === undefined) return;
  try {
    parameter.value = parseValueInput(parameter.type, text);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw new ValidationError(`${parameter.id}: ${messageOf(error)}`, { field: parameter.id });
  }
}

/** The bag must exist, unless it is `parameters`. */
export function addParameterCommand({ locator, valueAsString, ...description }: AddParameterArgument): Command {
  return parameterCommand(locator, (holder, bagId, id) => {
    setValue(holder.addParameter(bagId, { ...description, id, value: undefined }), valueAsString);
  });
}

export function setParameterCommand({ locator, valueAsString, ...description }: SetParameterArgument): Command {
  return parameterCommand(locator, (holder, bagId, id) => {
    setValue(holder.getParameter(bagId, id, true).describe(description), valueAsString);
  });
}

export function removeParameterCommand({ locator }: LocatorArgument): Command {
  return parameterCommand(locator, (holder, bagId, id) =>
    holder.removeParameter(bagId, holder.getParameter(bagId, id, true).id),
  );
}

function parameterService<A>(
  name: string,
  aliases: readonly string[],
  argument: object,
  command: (given: A) => Command,
): Service<A> {
  return defineService<A>({
    name,
    aliases,
    argument,
    run: (given, context) => context.transaction((tx) => tx.addCommand(command(given))),
  });
}

export const addParameterService: Service<AddParameterArgument> = parameterService(
  'strolch.AddParameter',
  JAVA_SERVICES.addParameter,
  Type.Object({ ...described, type: Type.Unsafe({ enum: PARAMETER_TYPES }) }),
  addParameterCommand,
);

export const setParameterService: Service<SetParameterArgument> = parameterService(
  'strolch.SetParameter',
  JAVA_SERVICES.setParameter,
  Type.Object(described),
  setParameterCommand,
);

export const removeParameterService: Service<LocatorArgument> = parameterService(
  'strolch.RemoveParameter',
  JAVA_SERVICES.removeParameter,
  Type.Object(located),
  removeParameterCommand,
);
