import { send, type Query, type RequestOptions } from '../api/http';
import { formatBytes, formatCount } from './format';
import { toast, toastError, toastProgress } from './toasts';

const PROGRESS_MILLIS = 100;
/** The start of a root element in a model file. Those of nested activities are indented further. */
const ROOT_TAG = /\n {2}<(?:Resource|Order|Activity) /g;

/** Counts the root elements of a model file as it arrives. A tag that is split between chunks is missed. */
function rootsIn(chunk: Uint8Array): number {
  return new TextDecoder().decode(chunk).match(ROOT_TAG)?.length ?? 0;
}

export function downloadXml(fileName: string, path: string, query?: Query): Promise<void> {
  return download(fileName, path, { query, headers: { accept: 'application/xml' } });
}

/** Saves an answer as a file, showing how much has arrived. A broken transfer saves nothing. */
export async function download(fileName: string, path: string, options: RequestOptions = {}): Promise<void> {
  const abort = new AbortController();
  const progress = toastProgress(() => abort.abort());
  try {
    progress.show(`Exporting ${fileName}`);
    const response = await send(path, { ...options, signal: abort.signal });
    const total = Number(response.headers.get('strolch-count'));
    let elements = 0;
    let bytes = 0;
    let shown = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        controller.enqueue(chunk);
        bytes += chunk.length;
        if (total > 0) elements = Math.min(total, elements + rootsIn(chunk));
        if (Date.now() - shown < PROGRESS_MILLIS) return;
        shown = Date.now();
        if (total > 0)
          progress.show(`Exporting ${fileName}: ${formatCount(elements)} of ${formatCount(total)}`, elements / total);
        else progress.show(`Exporting ${fileName}: ${formatBytes(bytes)}`);
      },
    });
    const content = await new Response(response.body!.pipeThrough(counter)).blob().catch(() => {
      throw new Error(`The export broke off after ${formatBytes(bytes)}, and nothing was saved.`);
    });
    const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    toast(`Exported ${fileName} (${formatBytes(bytes)})`);
  } catch (error) {
    if (!abort.signal.aborted) toastError(error);
  } finally {
    progress.end();
  }
}
