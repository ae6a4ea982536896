import { closestName, didYouMean, ParseError, quote, type Position, type WarningListener } from '@strolch/errors';

/** A parsed tag with its place in the input. Its checks raise errors that point at that place. */
export class XmlNode {
  readonly children: XmlNode[] = [];
  /** The character data and CDATA directly inside the tag, untrimmed. */
  text = '';

  /** @internal */
  constructor(
    /** The tag's name without a namespace prefix. */
    readonly name: string,
    readonly position: Position,
    /** @internal Names and values, alternating: cheaper than a map for the few that a tag has. */
    readonly attributes: string[] = [],
  ) {}

  attribute(name: string): string | undefined {
    const { attributes } = this;
    for (let i = 0; i < attributes.length; i += 2) if (attributes[i] === name) return attributes[i + 1];
    return undefined;
  }

  requiredAttribute(name: string): string {
    const value = this.attribute(name);
    if (value !== undefined) return value;
    const written = this.attributes.filter((_, index) => index % 2 === 0);
    const slip = closestName(name, written);
    const hint = slip === undefined ? '' : ` It has ${quote(slip)}: did you mean ${quote(name)}?`;
    throw this.error(`<${this.name}> needs the attribute ${name}.${hint}`);
  }

  /** Whether both tags have the same attributes in the same order, with equal values but for the one named. */
  hasAttributesOf(other: XmlNode, except?: string): boolean {
    const [own, others] = [this.attributes, other.attributes];
    if (own.length !== others.length) return false;
    for (let i = 0; i < own.length; i += 2) {
      if (own[i] !== others[i] || (own[i + 1] !== others[i + 1] && own[i] !== except)) return false;
    }
    return true;
  }

  /** Refuses an attribute that differs from a known one only in case, and warns of other unknown ones. */
  expectAttributes(known: readonly string[], onWarning?: WarningListener): void {
    for (let i = 0; i < this.attributes.length; i += 2) {
      const name = this.attributes[i]!;
      if (known.includes(name) || name === 'xmlns' || name.includes(':')) continue;
      const message = `<${this.name}> has no attribute ${quote(name)}.${didYouMean(name, known)}`;
      if (known.some((candidate) => candidate.toLowerCase() === name.toLowerCase())) throw this.error(message);
      onWarning?.({ message: `${message} It is ignored.`, position: this.position });
    }
  }

  /** Refuses any other child, and text between the children. */
  expectChildren(known: readonly string[]): void {
    for (const child of this.children) if (!known.includes(child.name)) throw child.unexpected(known, this.name);
    if (this.text !== '' && this.text.trim() !== '') {
      throw this.error(`<${this.name}> cannot hold text, but holds ${quote(this.text.trim())}.`);
    }
  }

  /** The last child of that name. */
  child(name: string): XmlNode | undefined {
    return this.children.findLast((child) => child.name === name);
  }

  childrenNamed(name: string): XmlNode[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The trimmed text of a tag that may hold nothing else. */
  trimmedText(): string {
    if (this.children[0]) throw this.children[0].unexpected([], this.name);
    return this.text.trim();
  }

  /** The trimmed text of a child; undefined if it is absent or blank. */
  childText(name: string): string | undefined {
    const text = this.child(name)?.trimmedText();
    return text === '' ? undefined : text;
  }

  /** The error for this tag standing where only the `known` ones may. */
  unexpected(known: readonly string[], parent?: string): ParseError {
    const place = parent === undefined ? 'as the root' : `in <${parent}>`;
    const expected = known.length === 0 ? '' : ` Expected ${known.map((name) => `<${name}>`).join(', ')}.`;
    return this.error(`<${this.name}> is not allowed ${place}.${didYouMean(this.name, known) || expected}`);
  }

  error(reason: string, cause?: unknown): ParseError {
    return new ParseError(reason, { position: this.position, cause });
  }
}
