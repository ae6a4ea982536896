import { NotFoundError, quote } from '@strolch/errors';
import { parseLocator } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { parseLocale } from '@strolch/privilege/internal';
import { StrolchComponent } from '../core/component.js';
import type { ReadTransaction } from '../core/read-transaction.js';

export interface StrolchEnum {
  readonly name: string;
  readonly locale: string;
  /** Ordered by their index. */
  readonly values: readonly { readonly key: string; readonly value: string }[];
}

export interface EnumOptions {
  /** Defaults to the session's. */
  readonly locale?: string | undefined;
  readonly withoutHidden?: boolean | undefined;
}

/** Lists of labels: a Resource of the type `Enumeration`, with one bag for each locale. */
export class EnumHandler extends StrolchComponent {
  static override readonly componentName: string = 'EnumHandler';

  /** Old configurations name the locator of each enumeration. */
  readonly #locators = new Map<string, string>();

  override initialize(): void {
    this.properties.ignore('realm');
    for (const key of this.properties.keys) {
      const value = this.properties.find(key);
      if (value?.startsWith('Resource/')) this.#locators.set(key, value);
    }
  }

  /** From the open transaction, or from the user's realm. It tries `de-CH-variant`, `de-CH` and `de` in turn. */
  async getEnum(source: ReadTransaction | Certificate, name: string, options: EnumOptions = {}): Promise<StrolchEnum> {
    if (!('certificate' in source))
      return this.agent.getRealm(source).read(source, (tx) => this.getEnum(tx, name, options));
    const locator = this.#locators.get(name);
    const { type, id } = locator ? parseLocator(locator) : { type: 'Enumeration', id: name };
    const enumeration = await source.getResourceBy(type, id, true);
    const locale = parseLocale(options.locale ?? source.certificate.locale);
    const parts = locale.toLowerCase().split('-');
    const bag = parts
      .map((_, dropped) => parts.slice(0, parts.length - dropped).join('-'))
      .map((tag) =>
        enumeration.parameterBags.find((candidate) => candidate.id.toLowerCase().replaceAll('_', '-') === tag),
      )
      .find(Boolean);
    if (!bag) throw new NotFoundError(`The enumeration ${quote(name)} has no labels for the locale ${locale}.`);
    const entries = bag.parameters
      .filter(({ hidden }) => !(hidden && options.withoutHidden))
      .sort((a, b) => a.index - b.index);
    return { name, locale, values: entries.map((entry) => ({ key: entry.id, value: entry.valueAsString })) };
  }
}
