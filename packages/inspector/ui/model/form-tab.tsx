import type { ReactNode } from 'react';
import type { ElementKey, RootElement } from '../api/elements';
import { counted, formatTime } from '../components/format';
import { Card, Facts } from '../components/page';
import { ErrorNotice } from '../components/states';
import { changesBetween } from './changes';
import { useDraft } from './draft';
import { ElementFields } from './element-fields';
import { Conflict, EditForm, isOutdated, SaveBar, useSave } from './saving';

export interface TabProps {
  at: ElementKey;
  element: RootElement;
}

export function FormTab({ at, element }: TabProps): ReactNode {
  const draft = useDraft(element);
  const save = useSave(at);
  const dirty = draft.changes > 0;
  const andReset = (action: () => void) => (): void => {
    action();
    save.reset();
  };
  const onSave = (): void => {
    if (dirty && !save.isPending) save.mutate({ base: draft.base, body: draft.element, onSaved: draft.saved });
  };
  const merge = (
    <button type="button" onClick={andReset(draft.rebase)}>
      Merge with my changes
    </button>
  );
  return (
    <div className="split">
      <EditForm dirty={dirty} onSave={onSave}>
        <ElementFields realm={at.realm} draft={draft} error={save.error} />
        <SaveBar
          unsaved={dirty ? counted(draft.changes, 'unsaved change') : undefined}
          busy={save.isPending}
          onDiscard={andReset(draft.discard)}
        >
          {isOutdated(draft.base, element) && !save.isPending ? (
            <Conflict latest={element} actions={merge}>
              {theirChanges(draft.base, element)}
            </Conflict>
          ) : (
            <ErrorNotice error={save.error} />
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
