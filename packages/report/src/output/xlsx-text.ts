import { getCellAddress } from 'write-excel-file/utility';

/** What XML cannot hold, or would read as a line feed. */
const UNWRITABLE = String.raw`[\0-\x08\x0B-\x1F\uFFFE\uFFFF\p{Cs}]`;
/** Those, and a `_` that would be read as the start of an escape. */
const TO_ESCAPE = new RegExp(String.raw`${UNWRITABLE}|_(?=x[\dA-Fa-f]{1,4}(?:_|${UNWRITABLE}))`, 'gu');
/** XML can hold these, but the library leaves them out, and LibreOffice does not read them as escapes. */
const DROPPED = /[\x7F-\x9F\uFFFD\p{NChar}]/u;

/** Gets each character of a sheet's texts into the file. */
export class SheetText {
  /** By the address of the cell. */
  readonly #dropped = new Map<string, string>();

  /** The text to give the library. A workbook writes a code unit as `_x0041_`. */
  escape(text: string, row: number, column: number): string {
    const escaped = text.replace(TO_ESCAPE, (unit) => `_x${hexOf(unit).padStart(4, '0')}_`);
    if (DROPPED.test(escaped)) this.#dropped.set(getCellAddress(row, column), escaped);
    return escaped;
  }

  /** Writes the cells that have lost characters again, with their text inside them. */
  restore(sheetXml: string): string {
    if (this.#dropped.size === 0) return sheetXml;
    return sheetXml.replace(/<c r="(\w+)"([^>]*) t="s">.*?<\/c>/g, (cell, address: string, style: string) => {
      const text = this.#dropped.get(address)?.replace(/[&<>]/g, (character) => `&#x${hexOf(character)};`);
      return text ? `<c r="${address}"${style} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>` : cell;
    });
  }
}

function hexOf(unit: string): string {
  return unit.charCodeAt(0).toString(16).toUpperCase();
}
