import { join } from 'node:path';

/** The folder with the inspector's built files. Serve it at `/inspector/`, beside `/rest/strolch`. */
export const INSPECTOR_ROOT: string = join(import.meta.dirname, 'site');
