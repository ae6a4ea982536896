import type { Layout } from './elements/layout.js';
import type { HeldValue } from './values/types.js';

/** Text that stands in JSON as it is. */
// eslint-disable-next-line no-control-regex
const PLAIN = /^[^"\\\0-\x1f\uD800-\uDFFF]*$/;

/** For each shared layout, the JSON before each value, and that after the last. */
const frames = new WeakMap<Layout, readonly string[]>();

/** The JSON of `{[bag]: {[parameter]: encode(value)}}`. Every commit needs it, and making those objects first takes longer. */
export function bagsText(layout: Layout, values: readonly HeldValue[], encode: (value: HeldValue) => unknown): string {
  let frame = frames.get(layout);
  if (!frame) frames.set(layout, (frame = frameOf(layout)));
  let text = frame[0]!;
  for (let position = 0; position < layout.size; position++) {
    const value = values[position]!;
    if (typeof value === 'string' && PLAIN.test(value)) text += `"${value}"`;
    else {
      const stored = encode(value);
      text += typeof stored === 'number' ? String(stored) : JSON.stringify(stored);
    }
    text += frame[position + 1]!;
  }
  return text;
}

/** The positions of a shared layout follow the order of its bags. */
function frameOf(layout: Layout): string[] {
  const key = (id: string): string => `${JSON.stringify(id)}:`;
  const bags = Array.from(layout.bags.values(), ({ id, slots }) => {
    return `${key(id)}{${Array.from(slots.keys(), (slotId) => `${key(slotId)}\n`).join(',')}}`;
  });
  return `{${bags.join(',')}}`.split('\n');
}
