import { createRequire } from 'node:module';

// An import would first scan all of the compiler for its exports, which takes longer than loading it.
export default createRequire(import.meta.url)('typescript');
