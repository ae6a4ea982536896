/** A place in a text. Lines and columns count from 1. */
export interface Position {
  readonly file?: string | undefined;
  readonly line: number;
  readonly column: number;
}

/** Input that was accepted, but may not mean what its author thinks. */
export interface Warning {
  readonly message: string;
  readonly position?: Position | undefined;
}

export type WarningListener = (warning: Warning) => void;

/** `file:line:column`, which terminals and editors turn into a link. */
export function formatPosition({ file, line, column }: Position): string {
  return file === undefined ? `line ${line}, column ${column}` : `${file}:${line}:${column}`;
}
