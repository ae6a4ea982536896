import { useQuery } from '@tanstack/react-query';
import { Copy, Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { apiPathOf, elementQueryKey } from '../api/element-queries';
import type { RootElement } from '../api/elements';
import { hasStatus, send } from '../api/http';
import { Card } from '../components/page';
import { ErrorNotice, Loaded } from '../components/states';
import { ActionButton } from '../components/toasts';
import { sourceOf } from './changes';
import type { TabProps } from './form-tab';
import { Conflict, EditForm, isOutdated, SaveBar, useSave } from './saving';

const FORMATS = {
  JSON: {
    mediaType: 'application/json',
    tokens: /("(?:[^"\\]|\\.)*"(?=:))|("(?:[^"\\]|\\.)*")|(\b(?:true|false|null|\d+)\b)/g,
  },
  XML: { mediaType: 'application/xml', tokens: /(<[/?]?\w+|[/?]?>)|("[^"]*")|(\w+(?==))/g },
} as const;
const TOKEN_CLASSES = ['token-name', 'token-text', 'token-word'];
const LONGEST_COLOURED = 200_000;
/** The agent derives this bag anew on each save. */
const INDEX_KEYS = /^[ \t]*<ParameterBag [^<>]*Holds="Keys"[^<>/]*>[\s\S]*?<\/ParameterBag>\r?\n/m;

export function JsonTab(props: TabProps): ReactNode {
  return <Source {...props} format="JSON" text={sourceOf(props.element)} shown={props.element} />;
}

export function XmlTab(props: TabProps): ReactNode {
  const query = useQuery({
    queryKey: [...elementQueryKey(props.at), 'xml'],
    queryFn: async ({ signal }) => {
      const response = await send(apiPathOf(props.at), { signal, headers: { accept: 'application/xml' } });
      return {
        text: (await response.text()).replace(INDEX_KEYS, ''),
        version: Number(/\d+/.exec(response.headers.get('etag') ?? '')?.[0]),
      };
    },
  });
  const { element } = props;
  return (
    <Loaded query={query}>
      {/* The text is fetched apart from the element, so a save must name the version of the text. */}
      {({ text, version }) => (
        <Source
          {...props}
          format="XML"
          text={text}
          shown={{ ...element, version: element.version && { ...element.version, version } }}
        />
      )}
    </Loaded>
  );
}

interface SourceProps extends TabProps {
  format: keyof typeof FORMATS;
  text: string;
  /** The version that `text` is of. */
  shown: RootElement;
}

function Source({ at, element, format, text, shown }: SourceProps): ReactNode {
  const [edit, setEdit] = useState<{ base: RootElement; original: string; text: string }>();
  const save = useSave(at);
  const { mediaType, tokens } = FORMATS[format];
  const change = (next: typeof edit): void => {
    setEdit(next);
    save.reset();
  };

  if (!edit) {
    const aside = (
      <>
        {isSecureContext && (
          <ActionButton className="small" run={() => navigator.clipboard.writeText(text)} refreshes={[]} done="Copied">
            <Copy size={13} /> Copy
          </ActionButton>
        )}
        <button className="small" onClick={() => change({ base: shown, original: text, text })}>
          <Pencil size={13} /> Edit
        </button>
      </>
    );
    return (
      <Card title={format} aside={aside} flush>
        <pre className="source" tabIndex={0} aria-label={format}>
          {text.length > LONGEST_COLOURED ? text : coloured(text, tokens)}
        </pre>
      </Card>
    );
  }
  const saveOver = (base: RootElement): void => {
    if (!save.isPending) save.mutate({ base, body: edit.text, mediaType, onSaved: () => setEdit(undefined) });
  };
  const overwrite = (
    <button type="button" onClick={() => saveOver(element)}>
      Overwrite theirs
    </button>
  );
  return (
    <EditForm dirty={edit.text !== edit.original} onSave={() => saveOver(edit.base)}>
      <textarea
        className="source mono"
        aria-label={format}
        autoFocus
        spellCheck={false}
        readOnly={save.isPending}
        value={edit.text}
        onChange={(event) => setEdit({ ...edit, text: event.target.value })}
      />
      <SaveBar unsaved={`Editing the ${format}`} busy={save.isPending} onDiscard={() => change(undefined)}>
        {isOutdated(edit.base, element) && !save.isPending && <Conflict latest={element} actions={overwrite} />}
        {!hasStatus(save.error, 412) && <ErrorNotice error={save.error} />}
      </SaveBar>
    </EditForm>
  );
}

function coloured(text: string, tokens: RegExp): ReactNode[] {
  const parts: ReactNode[] = [];
  let end = 0;
  for (const { 0: token, index, ...groups } of text.matchAll(tokens)) {
    const className = TOKEN_CLASSES.find((_, group) => groups[group + 1] !== undefined);
    parts.push(
      text.slice(end, index),
      <span key={index} className={className}>
        {token}
      </span>,
    );
    end = index + token.length;
  }
  return [...parts, text.slice(end)];
}
