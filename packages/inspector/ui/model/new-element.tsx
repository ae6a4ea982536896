import { TEMPLATE } from '@strolch/model';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { useRefresh, useTemplates } from '../api/element-queries';
import { KINDS, linkTo, type RootElement, type TypeKey } from '../api/elements';
import { request } from '../api/http';
import { Page } from '../components/page';
import { ErrorNotice, Loading, Notice } from '../components/states';
import { toast } from '../components/toasts';
import { useElementKey } from '../shell/realm';
import { useDraft } from './draft';
import { ElementFields } from './element-fields';
import { crumbsOf } from './element-list';
import { EditForm, FINISHED } from './saving';

export function NewElement(): ReactNode {
  const { realm, objectType, type } = useElementKey();
  const key = { realm, objectType, type };
  const { templates, pending } = useTemplates(realm, objectType);
  const template = templates.find(({ id }) => id === type);
  return (
    <Page title={`New ${type}`} crumbs={[...crumbsOf(key), [type, linkTo(key)]]}>
      {!pending && !template && (
        <Notice>
          {type === TEMPLATE
            ? 'A template’s id is the type that it describes.'
            : `There is no template for ${type}, so this element starts empty.`}{' '}
          Once it exists, give it parameters in its JSON or XML view.
        </Notice>
      )}
      {pending ? (
        <Loading />
      ) : (
        <NewForm of={key} start={{ ...template, objectType, type, id: '', name: '', version: undefined }} />
      )}
    </Page>
  );
}

/** Decimal and rising with time, like the ids that the agent makes. */
const newId = (): string =>
  `${Date.now()}${String(crypto.getRandomValues(new Uint32Array(1))[0]! % 1e9).padStart(9, '0')}`;

function NewForm({ of, start }: { of: TypeKey; start: RootElement }): ReactNode {
  const navigate = useNavigate();
  const refresh = useRefresh(of.realm);
  const [date] = useState(() => new Date().toISOString());
  const draft = useDraft(start.objectType === 'Order' ? { state: 'Created', ...start, date } : start);
  const { mutate, error, isPending } = useMutation({
    mutationFn: async () => {
      const id = draft.element.id.trim() || newId();
      const path = `inspector/${encodeURIComponent(of.realm)}/${KINDS[of.objectType]}`;
      await request(path, { method: 'POST', body: { ...draft.element, id } });
      await refresh();
      await navigate(linkTo({ ...of, id }), { replace: true, state: FINISHED });
      toast(`Created ${draft.element.name}`);
    },
  });
  return (
    <div className="split">
      <EditForm dirty={draft.changes > 0} onSave={() => isPending || mutate()}>
        <ElementFields realm={of.realm} draft={draft} error={error} isNew />
        <div className="save-bar dirty">
          <ErrorNotice error={error} />
          <div className="row">
            <span className="grow" />
            <Link className="button" to={linkTo(of)}>
              Cancel
            </Link>
            <button className="primary" aria-busy={isPending}>
              Create
            </button>
          </div>
        </div>
      </EditForm>
    </div>
  );
}
