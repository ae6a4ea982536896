import type { Paging } from '@strolch/agent';
import {
  StrolchElement,
  toFlatJson,
  type AnyElement,
  type JsonObject,
  type JsonOptions,
  type RootElement,
} from '@strolch/model';

/** What Strolch's clients read as "no message". */
const NO_MESSAGE = '-';

export interface DataEnvelope {
  readonly msg: string;
  readonly data: unknown;
}

export const OK = Object.freeze({ msg: NO_MESSAGE });

/** The answer to a service that has nothing to return. */
export const SUCCESS = Object.freeze({ state: 'SUCCESS', msg: NO_MESSAGE });

/** `{msg, data}`. An element, or each one in a list, is given as flat JSON. */
export function dataEnvelope(data: unknown, options?: JsonOptions): DataEnvelope {
  return {
    msg: NO_MESSAGE,
    data: Array.isArray(data) ? data.map((item) => flatten(item, options)) : flatten(data, options),
  };
}

/** `{msg, data, offset, limit, size, …}`. Elements are given as flat JSON. */
export function pageEnvelope<T>(page: Paging<T>, options?: JsonOptions): Paging<unknown> & DataEnvelope {
  return { msg: NO_MESSAGE, ...page, data: page.data.map((item) => flatten(item, options)) };
}

function flatten(item: unknown, options: JsonOptions | undefined): unknown {
  return item instanceof StrolchElement ? toFlatJson(item as AnyElement, { ...options, distinctKeys: true }) : item;
}

/** All that is told of an element to someone who is not to get its content. */
export function keyJson({ objectType, type, id, version }: RootElement): JsonObject {
  return { objectType, type, id, version: { version: version?.version } };
}
