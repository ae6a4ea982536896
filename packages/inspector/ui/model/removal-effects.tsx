import type { OnRemove } from '@strolch/model';
import type { ReactNode } from 'react';
import { bagsOf, hasRules } from '../api/bags';
import { useTemplates } from '../api/element-queries';
import { parametersOf, targetOf, type TypeKey } from '../api/elements';

/** What the templates say will become of the elements that point at those which are to be deleted. */
export function RemovalEffects({ of, count }: { of: TypeKey; count: number }): ReactNode {
  const kinds = [
    useTemplates(of.realm, 'Resource'),
    useTemplates(of.realm, 'Order'),
    useTemplates(of.realm, 'Activity'),
  ];
  const it = count === 1 ? 'it' : 'them';
  const effects = kinds
    .flatMap(({ templates }) => templates.filter(hasRules))
    .flatMap((template) =>
      bagsOf(template).flatMap((bag) =>
        parametersOf(bag).flatMap((parameter) => {
          const target = targetOf(of.realm, parameter);
          if (target?.objectType !== of.objectType || target.type !== of.type) return [];
          const holder = bag.holds === 'Rows' ? `row in the ${bag.name} of any ${template.id}` : template.id;
          const which = `${holder} that has ${count === 1 ? 'it' : 'one of them'} as ${parameter.name}`;
          const told: Record<OnRemove, string> = {
            refuse: `Every ${which} stands in the way.`,
            clear: `Every ${which} loses that relation.`,
            cascade: `Every ${which} is deleted too.`,
          };
          return told[parameter.rules?.onRemove ?? 'refuse'];
        }),
      ),
    );
  if (kinds.some(({ pending }) => pending)) return <p className="muted">Looking for relations…</p>;
  if (effects.length === 0) return <p>Relations that point at {it} will lead nowhere.</p>;
  return (
    <ul className="effects">
      {effects.map((effect, index) => (
        <li key={index}>{effect}</li>
      ))}
    </ul>
  );
}
