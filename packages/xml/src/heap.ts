/** The bytes that lasting objects may take; Infinity in a browser. V8's own limit also counts the room for young ones. */
export function heapLimit(): number {
  const { process } = globalThis as Partial<typeof globalThis>;
  const flags = [process?.env.NODE_OPTIONS, ...(process?.execArgv ?? [])].join(' ');
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const ofV8 = process?.getBuiltinModule?.('node:v8').getHeapStatistics().heap_size_limit ?? Infinity;
  return Math.min(Number(megabytes) * 2 ** 20 || Infinity, ofV8);
}
