import { quote, ValidationError } from '@strolch/errors';
import { hasRules, type RootElement } from '@strolch/model';
import { KEYS } from '@strolch/model/internal';

/** A search or an order by a hidden parameter would give its values away, as would one by what is derived from it. */
export function assertNothingHidden(template: RootElement | undefined, fields: Record<string, string>): void {
  const hidden = (template?.parameterBags ?? []).flatMap((bag) => {
    const ids = bag.parameters.filter((parameter) => parameter.hidden).map(({ id }) => id);
    return bag.holds === 'Rows' ? ids.flatMap((id) => [id, `${bag.id}.${id}`]) : ids;
  });
  for (const [field, text] of Object.entries(fields)) {
    const named = hidden.find((id) => `${text}:`.includes(`:${id}:`));
    if (named) throw new ValidationError(`${field}: The parameter ${quote(named)} is hidden.`, { field });
    if (hasRules(template) && text.includes(`${KEYS}:`))
      throw new ValidationError(`${field}: The bag ${quote(KEYS)} is hidden.`, { field });
  }
}
