export type FilterField = 'id' | 'name' | 'state' | 'date' | { readonly bagId: string; readonly id: string };

/**
 * A comparison that a store may use to leave out elements early. The search tests each element again, so a store may
 * ignore any filter, but must never leave out an element that passes it. Values are compared as `ElementRecord`
 * stores them. A missing value passes neither form.
 */
export type Filter =
  /** Passes if the value is one of these, or is stored as an array or an object. */
  | {
      readonly field: FilterField;
      readonly oneOf: readonly (string | number | boolean)[];
      /** An array then passes only if one of its items does. */
      readonly byItem?: boolean | undefined;
    }
  /** Passes if the value lies between the bounds, inclusive, or is not stored as a number. */
  | {
      readonly field: FilterField;
      readonly min?: number | undefined;
      readonly max?: number | undefined;
      /**
       * If set, a value that is stored as text passes only if it lies in this range, is a Long between `min` and `max`,
       * or is a Float that JSON cannot hold. A Boolean does not pass.
       */
      readonly texts?: TextRange | 'none' | undefined;
    };

/** Inclusive, and in the order of JavaScript's `<`. */
export interface TextRange {
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}
