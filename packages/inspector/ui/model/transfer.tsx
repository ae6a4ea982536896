import { OBJECT_TYPES } from '@strolch/model';
import { useMutation } from '@tanstack/react-query';
import { Download, FileUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useRefresh } from '../api/element-queries';
import { KIND_TITLES, KINDS, realmLink } from '../api/elements';
import { uploadXml } from '../api/upload';
import { Field } from '../components/controls';
import { downloadXml } from '../components/download';
import { formatBytes, formatCount } from '../components/format';
import { Card, Page } from '../components/page';
import { ErrorNotice, Notice } from '../components/states';
import { useRealm } from '../shell/realm';

interface Imported {
  added: number;
  updated: number;
  skipped: number;
  warnings: { message: string; line?: number }[];
}

const flags = (verb: string): Record<string, boolean> =>
  Object.fromEntries(Object.values(KIND_TITLES).map((kind) => [verb + kind, true]));

const MODES = {
  keep: { label: 'Keep them as they are', query: flags('add') },
  replace: { label: 'Replace them with those in the file', query: { ...flags('add'), ...flags('update') } },
  fail: { label: 'Import nothing', query: { ...flags('add'), failOnUpdate: true } },
};

export function Transfer(): ReactNode {
  const { name } = useRealm();
  const path = `inspector/${encodeURIComponent(name)}`;
  const exports = [
    ['The whole realm', `${name}.xml`, `${path}/xml`],
    ...OBJECT_TYPES.map(
      (kind) => [KIND_TITLES[kind], `${name}-${KINDS[kind]}.xml`, `${path}/${KINDS[kind]}/xml`] as const,
    ),
  ] as const;
  return (
    <Page title="Import and export" crumbs={[[name, realmLink(name)]]}>
      <div className="split">
        <Card title="Import">
          <Import realm={name} path={`${path}/import`} />
        </Card>
        <Card title="Export">
          <div className="stack tight">
            <p className="muted">A model file of one moment. A type’s own page exports that type, or a search.</p>
            {exports.map(([label, fileName, from]) => (
              <button key={from} onClick={() => void downloadXml(fileName, from)}>
                <Download size={15} /> {label}
              </button>
            ))}
          </div>
        </Card>
      </div>
    </Page>
  );
}

function Import({ realm, path }: { realm: string; path: string }): ReactNode {
  const refresh = useRefresh(realm);
  const [file, setFile] = useState<File>();
  const [mode, setMode] = useState<keyof typeof MODES>('keep');
  const [sent, setSent] = useState(0);
  const { mutate, data, error, isPending, reset } = useMutation({
    mutationFn: (chosen: File) => uploadXml<Imported>(path, MODES[mode].query, chosen, setSent),
    onMutate: () => setSent(0),
    onSuccess: refresh,
  });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (file && !isPending) mutate(file);
      }}
    >
      <div className="dropzone">
        <FileUp size={26} />
        <strong>{file?.name ?? 'Drop a model file here, or choose one'}</strong>
        <span className="muted">{file ? formatBytes(file.size) : 'XML with a StrolchModel, and no includes'}</span>
        <input
          type="file"
          aria-label="Model file"
          accept=".xml,application/xml,text/xml"
          disabled={isPending}
          onChange={({ target }) => {
            setFile(target.files?.[0] ?? file);
            // Choosing the same file again, after correcting it, must count as a change.
            target.value = '';
            reset();
          }}
        />
      </div>
      <Field label="If elements exist already" hint="The file is imported whole or not at all.">
        {(control) => (
          <select {...control} value={mode} onChange={(event) => setMode(event.target.value as typeof mode)}>
            {Object.entries(MODES).map(([value, { label }]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
        )}
      </Field>
      {isPending && (
        <label>
          {sent < 1 ? `Sending: ${Math.round(100 * sent)}%` : 'Checking and saving…'}
          <progress key={String(sent < 1)} value={sent < 1 ? sent : undefined} />
        </label>
      )}
      <ErrorNotice error={error} />
      {data && <Outcome {...data} />}
      <div>
        <button className="primary" disabled={!file} aria-busy={isPending}>
          Import
        </button>
      </div>
    </form>
  );
}

function Outcome({ added, updated, skipped, warnings }: Imported): ReactNode {
  return (
    <>
      <Notice>{`Imported: ${formatCount(added)} added, ${formatCount(updated)} replaced, ${formatCount(skipped)} kept.`}</Notice>
      {warnings.length > 0 && (
        <Notice tone="warning">
          {warnings.map(({ line, message }) => (line ? `Line ${line}: ${message}` : message)).join('\n')}
        </Notice>
      )}
    </>
  );
}
