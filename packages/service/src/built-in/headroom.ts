import { getHeapStatistics } from 'node:v8';
import { ValidationError } from '@strolch/errors';
import { heapLimit } from '@strolch/model/internal';

/** What a commit needs for each element, beyond the element. */
const BYTES_PER_CHANGE = 2048;
const USABLE = 0.75;
/** Less is let through even on a full heap, where the import is not the cause. */
const NEGLIGIBLE = 0.1;

/** Gives a check that ends an import before it ends the process. Bytes of XML say too little about the memory that they take. */
export function watchHeadroom(): (elements: number) => void {
  const [before, limit] = [getHeapStatistics().used_heap_size, heapLimit()];
  return (elements) => {
    const needed = getHeapStatistics().used_heap_size + elements * BYTES_PER_CHANGE;
    if (needed < limit * USABLE || needed - before < limit * NEGLIGIBLE) return;
    throw new ValidationError(
      `The model is too large to import at once: after ${elements} elements it would fill the heap of ${Math.round(limit / 2 ** 20)} MB. ` +
        "Nothing was imported. Split it, or raise Node's --max-old-space-size.",
    );
  };
}
