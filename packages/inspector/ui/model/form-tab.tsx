import { TEMPLATE } from '@strolch/model';
import { useMemo, useState, type ReactNode } from 'react';
import { hasRules, listsOf, withRowsAsBags, withRowsInside } from '../api/bags';
import { useTemplate } from '../api/element-queries';
import type { ElementKey, RootElement } from '../api/elements';
import { counted, formatTime } from '../components/format';
import { Card, Facts } from '../components/page';
import { Loading } from '../components/states';
import { changesBetween } from './changes';
import { useDraft, type Draft } from './draft';
import { ElementFields } from './element-fields';
import { RefusalNotice, refusalOf } from './refusal';
import { Conflict, EditForm, isOutdated, SaveBar, useSave } from './saving';

export interface TabProps {
  at: ElementKey;
  element: RootElement;
}

export function FormTab({ at, element }: TabProps): ReactNode {
  const draft = useDraft(useMemo(() => withRowsInside(element), [element]));
  const { template: ofType, pending } = useTemplate(at);
  const template = at.type === TEMPLATE ? element : ofType;
  const save = useSave(at);
  const [sent, setSent] = useState<RootElement>();
  const refusal = refusalOf(save.error, sent, draft.element);
  const dirty = draft.changes > 0;
  const andReset = (action: () => void) => (): void => {
    action();
    save.reset();
  };
  const onSave = (): void => {
    if (!dirty || save.isPending) return;
    const body = withRowsAsBags(draft.element);
    const name = hasRules(ofType) && body.name.trim() === '' ? body.id : body.name;
    setSent(draft.element);
    save.mutate({
      base: draft.base,
      body: { ...body, name },
      onSaved: (stored) => draft.saved(withRowsInside(stored)),
    });
  };
  const merge = (
    <button type="button" onClick={andReset(draft.rebase)}>
      Merge with my changes
    </button>
  );
  if (pending && !dirty) return <Loading />;
  return (
    <div className="split">
      <EditForm dirty={dirty} onSave={onSave}>
        <ElementFields realm={at.realm} {...{ draft, template, refusal }} />
        <SaveBar
          unsaved={dirty ? counted(draft.changes, 'unsaved change') : undefined}
          busy={save.isPending}
          onDiscard={andReset(draft.discard)}
        >
          {isOutdated(draft.base, element) && !save.isPending ? (
            <Conflict latest={element} actions={merge}>
              {theirChanges(withRowsAsBags(draft.base), element)} {replacedLists(draft, withRowsInside(element))}
            </Conflict>
          ) : (
            <RefusalNotice refusal={refusal} />
          )}
        </SaveBar>
      </EditForm>
      <About element={element} />
    </div>
  );
}

function theirChanges(base: RootElement, latest: RootElement): string {
  const labels = changesBetween(base, latest).map(({ label }) => label);
  return labels.length === 0
    ? ''
    : `They changed: ${labels.slice(0, 5).join(', ')}${labels.length > 5 ? ' and more' : ''}.`;
}

/** Rows have no ids by which two edits of one list could be merged. */
function replacedLists({ base, isChanged }: Draft, latest: RootElement): string {
  const valuesOf = ({ parameterBags }: RootElement, id: string): string => JSON.stringify(parameterBags?.[id]?.rows);
  const names = listsOf(base)
    .filter(({ id }) => isChanged(['parameterBags', id, 'rows']) && valuesOf(base, id) !== valuesOf(latest, id))
    .map(({ name }) => name);
  return names.length === 0 ? '' : `A merge puts your ${names.join(' and ')} in the place of theirs.`;
}

function About({ element: { locator, version, policies = {} } }: { element: RootElement }): ReactNode {
  const by = (user: string | undefined, time: string | undefined): ReactNode => (
    <>
      {formatTime(time)}
      <div className="muted">by {user}</div>
    </>
  );
  return (
    <div className="stack">
      <Card title="About">
        <Facts
          facts={[
            ['Locator', <code>{locator}</code>],
            ['Version', version?.version],
            ['Created', by(version?.createdBy, version?.created)],
            ['Updated', by(version?.updatedBy, version?.updated)],
          ]}
        />
      </Card>
      {Object.keys(policies).length > 0 && (
        <Card title="Policies">
          <Facts facts={Object.entries(policies)} />
        </Card>
      )}
    </div>
  );
}
