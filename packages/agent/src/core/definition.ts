import type { TemplateDefinition } from '@strolch/model';
import type { PrivilegeDefinitions } from '@strolch/privilege';
import type { Configuration, Language } from '../config/configuration.js';
import type { Property } from '../config/properties.js';
import type { ComponentClass } from './component.js';

export type PropertyValues = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface ComponentDefinition {
  /** A class, or a name as in `<impl>`. */
  readonly impl: ComponentClass | string;
  /** Defaults to the class's `componentName`. */
  readonly name?: string | undefined;
  readonly depends?: readonly string[] | undefined;
  readonly properties?: PropertyValues | undefined;
}

/** An agent described in code instead of by a runtime folder. */
export interface AgentDefinition {
  readonly applicationName: string;
  /** Holds `config`, `data` and `temp`, as far as they are used. Defaults to the working directory. */
  readonly root?: string | undefined;
  /** In place of the privilege files. It brings a `PrivilegeHandler` unless `components` has one. */
  readonly privileges?: PrivilegeDefinitions | undefined;
  /** Made by `defineTemplate`, for every realm. Those that they point at need not be listed. */
  readonly templates?: readonly TemplateDefinition[] | undefined;
  readonly components: readonly (ComponentClass | ComponentDefinition)[];
  readonly properties?: PropertyValues | undefined;
  readonly languages?: readonly Language[] | undefined;
}

export function fromDefinition({
  applicationName,
  root,
  privileges,
  templates,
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
    root,
    privileges,
    templates,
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
