import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { request, type Data } from '../api/http';
import { Field, toggled, useSettled } from '../components/controls';
import { Chip } from '../components/list-input';
import { Picker, type Choice } from '../components/picker';

const CHOICES = 30;

export interface Facet {
  type: string;
  values: Choice[];
}

interface FacetInputProps {
  realm: string;
  reportPath: string;
  facet: Facet;
  ids: string[];
  onChange: (ids: string[]) => void;
}

export function FacetInput({ realm, reportPath, facet: { type, values }, ids, onChange }: FacetInputProps): ReactNode {
  const [text, setText] = useState<string>();
  const [picked, setPicked] = useState<Choice[]>([]);
  const query = useSettled(text ?? '');
  const path = `${reportPath}/facets/${encodeURIComponent(type)}/fields`;
  const { data, error } = useQuery({
    queryKey: ['realm', realm, path, query],
    queryFn: async ({ signal }) =>
      (await request<Data<Choice[]>>(path, { query: { realm, query, limit: CHOICES }, signal })).data,
    enabled: text !== undefined,
  });
  const nameOf = (id: string): string => [...picked, ...values].find((choice) => choice.id === id)?.name ?? id;
  return (
    <Field label={type}>
      {(control) => (
        <Picker
          {...control}
          placeholder={ids.length === 0 ? 'All' : ''}
          text={text}
          onText={setText}
          choices={query === text ? data?.filter(({ id }) => !ids.includes(id)) : undefined}
          remark={error?.message ?? (data?.length === CHOICES ? 'Type to find others.' : undefined)}
          onPick={(choice) => {
            setPicked([...picked, choice]);
            onChange([...ids, choice.id]);
          }}
        >
          {ids.map((id) => (
            <Chip key={id} label={nameOf(id)} onRemove={() => onChange(toggled(ids, id, false))} />
          ))}
        </Picker>
      )}
    </Field>
  );
}
