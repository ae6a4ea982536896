import type { Position } from '@strolch/errors';
import type { PrivilegeDefinitions } from '@strolch/privilege';
import type { ComponentClass } from '../components/component.js';
import type { Property } from './properties.js';

export type PropertyValues = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface ComponentDefinition {
  /** A class, or a name as in `<impl>`. */
  readonly impl: ComponentClass | string;
  /** Defaults to the class's `componentName`. */
  readonly name?: string | undefined;
  readonly depends?: readonly string[] | undefined;
  readonly properties?: PropertyValues | undefined;
}

export interface Language {
  readonly locale: string;
  readonly name: string;
}

/** An agent described in code instead of by a runtime folder. */
export interface AgentDefinition {
  readonly applicationName: string;
  /** Holds `config`, `data` and `temp`, as far as they are used. Defaults to the working directory. */
  readonly root?: string | undefined;
  /** In place of the privilege files. It brings a `PrivilegeHandler` unless `components` has one. */
  readonly privileges?: PrivilegeDefinitions | undefined;
  readonly components: readonly (ComponentClass | ComponentDefinition)[];
  readonly properties?: PropertyValues | undefined;
  readonly languages?: readonly Language[] | undefined;
}

export interface ComponentConfiguration {
  readonly name: string | undefined;
  readonly api: string | undefined;
  readonly impl: ComponentClass | string;
  readonly depends: readonly string[];
  readonly properties: ReadonlyMap<string, Property>;
  readonly position: Position | undefined;
}

/** One environment, from a file or from code. */
export interface Configuration {
  readonly applicationName: string;
  readonly properties: ReadonlyMap<string, Property>;
  readonly languages: readonly Language[];
  readonly components: readonly ComponentConfiguration[];
  readonly privileges?: PrivilegeDefinitions | undefined;
}

export function fromDefinition({
  applicationName,
  privileges,
  components,
  properties,
  languages = [],
}: AgentDefinition): Configuration {
  const toMap = (values: PropertyValues = {}): Map<string, Property> =>
    new Map(
      Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [[key, { value: String(value) }]])),
    );
  return {
    applicationName,
    privileges,
    languages,
    properties: toMap(properties),
    components: components
      .map((entry): ComponentDefinition => (typeof entry === 'function' ? { impl: entry } : entry))
      .map(({ impl, name, depends = [], properties: own }) => ({
        impl,
        name,
        depends,
        properties: toMap(own),
        api: undefined,
        position: undefined,
      })),
  };
}
