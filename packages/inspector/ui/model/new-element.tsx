import { TEMPLATE } from '@strolch/model';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { withRowsInside } from '../api/bags';
import { createElement } from '../api/creation';
import { useRefresh, useTemplate } from '../api/element-queries';
import { linkTo, type RootElement, type TypeKey } from '../api/elements';
import { Page } from '../components/page';
import { Loading, Notice } from '../components/states';
import { toast } from '../components/toasts';
import { useElementKey } from '../shell/realm';
import { useDraft } from './draft';
import { ElementFields } from './element-fields';
import { crumbsOf } from './element-list';
import { RefusalNotice, refusalOf } from './refusal';
import { EditForm, FINISHED } from './saving';

export function NewElement(): ReactNode {
  const { realm, objectType, type } = useElementKey();
  const key = { realm, objectType, type };
  const { template, pending } = useTemplate(key);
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
      {pending ? <Loading /> : <NewForm of={key} template={template} />}
    </Page>
  );
}

function NewForm({ of, template }: { of: TypeKey; template: RootElement | undefined }): ReactNode {
  const { objectType, type } = of;
  const navigate = useNavigate();
  const refresh = useRefresh(of.realm);
  const [date] = useState(() => new Date().toISOString());
  const start = withRowsInside({ ...template, objectType, type, id: '', name: '', version: undefined });
  const draft = useDraft(objectType === 'Order' ? { state: 'Created', ...start, date } : start);
  const { mutate, error, variables, isPending } = useMutation({
    mutationFn: async (element: RootElement) => {
      const { id, name } = await createElement(of, element, template);
      await refresh();
      await navigate(linkTo({ ...of, id }), { replace: true, state: FINISHED });
      toast(`Created ${name}`);
    },
  });
  const refusal = refusalOf(error, variables, draft.element);
  return (
    <div className="split">
      <EditForm dirty={draft.changes > 0} onSave={() => isPending || mutate(draft.element)}>
        <ElementFields realm={of.realm} {...{ draft, template, refusal }} isNew />
        <div className="save-bar dirty">
          <RefusalNotice refusal={refusal} />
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
