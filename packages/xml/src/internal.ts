// For the other Strolch packages, not for applications.
export { replaceFile, syncFolder, unreadable } from './files.js';
export { heapLimit } from './heap.js';
