/** Holds back the rest of a long value until its end is in sight, so that one beyond the limit is never parsed. */
export class Backlog {
  readonly pieces: string[] = [];
  /** The characters before the closer. */
  length = 0;
  /** The closer may be split between two pieces. */
  #tail: string;

  constructor(
    private readonly closer: string,
    parsedText: string,
  ) {
    this.#tail = this.#tailOf(parsedText);
  }

  /** Tells whether the closer has come. */
  add(text: string): boolean {
    this.pieces.push(text);
    const joined = this.#tail + text;
    const at = joined.indexOf(this.closer);
    this.length += at < 0 ? text.length : at - this.#tail.length;
    this.#tail = this.#tailOf(joined);
    return at >= 0;
  }

  #tailOf(text: string): string {
    return text.slice(Math.max(text.length - this.closer.length + 1, 0));
  }
}
