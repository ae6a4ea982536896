import { didYouMean, quote, type Position, type WarningListener } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { canonicalName } from '../names.js';
import { at, parseFlag } from './model-reader.js';

/** A handler that the application or another package supplies. */
export interface HandlerReference {
  readonly name: string;
  readonly position: Position;
}

/** Sessions are stored without their tokens, so the secrets that encrypted them have no use here. */
const WITHOUT_EFFECT = [
  'secretKey',
  'secretSalt',
  'basePath',
  'autoPersistOnPasswordChange',
  'persistSessionsPath',
  'verbose',
];

/** The container or one handler, with its `<Parameters>`. */
export class Section {
  readonly #parameters = new Map<string, XmlNode>();
  readonly #asked = new Set<string>(WITHOUT_EFFECT);

  constructor(private readonly node: XmlNode | undefined) {
    if (node?.name !== 'Container') node?.expectChildren(['Parameters']);
    for (const list of node?.childrenNamed('Parameters') ?? []) {
      list.expectChildren(['Parameter']);
      for (const child of list.children) this.#parameters.set(child.requiredAttribute('name').trim(), child);
    }
  }

  get className(): string | undefined {
    const name = this.node?.attribute('class')?.trim();
    return name ? canonicalName(name) : undefined;
  }

  get namesJavaClass(): boolean {
    return this.className !== this.node?.attribute('class')?.trim() && this.className !== undefined;
  }

  reference(): HandlerReference | undefined {
    return this.node && this.className ? { name: this.className, position: this.node.position } : undefined;
  }

  expectClass(supported: readonly string[]): this {
    if (!this.node || !this.className || supported.includes(this.className)) return this;
    throw this.node.error(
      `The ${this.node.name} ${this.className} exists only in Java. Use ${supported.join(' or ')}.`,
    );
  }

  read<T>(key: string, parse: (text: string, node: XmlNode) => T): T | undefined {
    this.#asked.add(key);
    const node = this.#parameters.get(key);
    const text = node?.requiredAttribute('value').trim();
    return node && text ? at(node, () => parse(text, node)) : undefined;
  }

  flag(key: string, fallback = false): boolean {
    return this.read(key, (text, node) => parseFlag(node, text)) ?? fallback;
  }

  number(key: string, fallback: number, least: number, most: number): number {
    const parse = (text: string, node: XmlNode): number => {
      if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
      throw node.error(`${key} must be a whole number from ${least} to ${most}, not ${quote(text)}.`);
    };
    return this.read(key, parse) ?? fallback;
  }

  /** The first choice is the default. */
  choice<T extends string>(key: string, choices: readonly [T, ...T[]]): T {
    const parse = (text: string, node: XmlNode): T => {
      const choice = choices.find((known) => known === text.toUpperCase());
      if (!choice) throw node.error(`${key} must be ${choices.join(' or ')}, not ${quote(text)}.`);
      return choice;
    };
    return this.read(key, parse) ?? choices[0];
  }

  warnOfUnread(onWarning: WarningListener | undefined): void {
    for (const [key, { position }] of this.#parameters) {
      if (this.#asked.has(key)) continue;
      onWarning?.({ message: `The parameter ${quote(key)} has no effect.${didYouMean(key, this.#asked)}`, position });
    }
  }
}
