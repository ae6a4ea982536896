import { ApiError, refusal, UNREACHABLE, urlOf, type Query } from './http';

/** Sends the file's bytes untouched, since only the agent knows their encoding. `fetch` tells no upload progress. */
export function uploadXml<T>(path: string, query: Query, file: File, onProgress: (share: number) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const upload = new XMLHttpRequest();
    upload.open('POST', urlOf(path, query));
    upload.setRequestHeader('content-type', 'application/xml');
    upload.setRequestHeader('accept', 'application/json');
    upload.upload.onprogress = ({ loaded, total }) => onProgress(total === 0 ? 1 : loaded / total);
    upload.onerror = () =>
      reject(new ApiError(0, `${UNREACHABLE} If the file has changed since you chose it, choose it again.`));
    upload.onload = () => {
      if (upload.status === 200) resolve(JSON.parse(upload.responseText) as T);
      else reject(refusal(path, upload.status, upload.responseText));
    };
    upload.send(file);
  });
}
