import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { useElement, useElements } from '../api/element-queries';
import { linkTo, type ElementKey, type TypeKey } from '../api/elements';
import { hasStatus } from '../api/http';
import { useSettled, type ControlProps } from '../components/controls';
import { formatCount } from '../components/format';
import { Chip } from '../components/list-input';
import { Picker } from '../components/picker';

const CHOICES = 20;
/** Each name costs a request, so a long list shows ids from here on. */
const MOST_NAMES = 25;

interface RelationInputProps extends ControlProps {
  target: TypeKey;
  many: boolean;
  ids: string[];
  onChange: (ids: string[]) => void;
}

export function RelationInput({ target, many, ids, onChange, ...control }: RelationInputProps): ReactNode {
  const [text, setText] = useState<string>();
  const query = useSettled(text ?? '');
  const search = useElements(target, { query, limit: CHOICES, orderBy: 'name', overview: true }, text !== undefined);
  const found = query === text && !search.isPlaceholderData ? search.data : undefined;
  const more =
    found && found.size > CHOICES ? `${formatCount(found.size - CHOICES)} more. Type to narrow them down.` : undefined;
  return (
    <Picker
      {...control}
      placeholder={many || ids.length === 0 ? `Find ${target.type}` : 'Change'}
      text={text}
      onText={setText}
      choices={found?.data.filter(({ id }) => !many || !ids.includes(id))}
      remark={search.error?.message ?? more}
      onPick={({ id }) => onChange(many ? [...ids, id] : [id])}
    >
      {ids.map((id, index) => (
        <Chip key={index} label={id} onRemove={() => onChange(ids.toSpliced(index, 1))}>
          <RelationLink to={{ ...target, id }} named={index < MOST_NAMES} />
        </Chip>
      ))}
    </Picker>
  );
}

/** The same without a way to change it. */
export function RelationLinks({ target, ids, id }: Pick<RelationInputProps, 'target' | 'ids' | 'id'>): ReactNode {
  return (
    <output id={id} className="chips fixed">
      {ids.map((id, index) => (
        <span key={index} className="chip">
          <RelationLink to={{ ...target, id }} named={index < MOST_NAMES} />
        </span>
      ))}
    </output>
  );
}

function RelationLink({ to, named }: { to: ElementKey; named: boolean }): ReactNode {
  const { data, error } = useElement(to, named);
  if (hasStatus(error, 404)) return <span className="dangling">{to.id} (missing)</span>;
  return (
    <Link to={linkTo(to)} title={`${to.type} ${to.id}`}>
      {data?.name ?? to.id}
    </Link>
  );
}
