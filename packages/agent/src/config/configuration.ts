import type { Position } from '@strolch/errors';
import type { TemplateDefinition } from '@strolch/model';
import type { PrivilegeDefinitions } from '@strolch/privilege';
import type { Property } from './properties.js';

export interface Language {
  readonly locale: string;
  readonly name: string;
}

export interface ComponentConfiguration {
  readonly name: string | undefined;
  readonly api: string | undefined;
  /** A name, or from code a class. */
  readonly impl: string | { readonly componentName: string | undefined };
  readonly depends: readonly string[];
  readonly properties: ReadonlyMap<string, Property>;
  readonly position: Position | undefined;
}

/** One environment, from a file or from code. */
export interface Configuration {
  readonly applicationName: string;
  /** From code, the folder that holds `config`, `data` and `temp`. */
  readonly root?: string | undefined;
  readonly properties: ReadonlyMap<string, Property>;
  readonly languages: readonly Language[];
  readonly components: readonly ComponentConfiguration[];
  readonly templates?: readonly TemplateDefinition[] | undefined;
  readonly privileges?: PrivilegeDefinitions | undefined;
}
