/** The rows of a report, read when they are used, which must be inside the transaction. */
export class Rows<T> implements AsyncIterable<T> {
  /** @internal */
  constructor(private readonly source: () => AsyncIterable<T[]>) {}

  /** Quicker than one row at a time. No batch is empty. */
  batches(): AsyncIterable<T[]> {
    return this.source();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    for await (const batch of this.source()) yield* batch;
  }

  async toList(): Promise<T[]> {
    const all: T[] = [];
    for await (const batch of this.source()) all.push(...batch);
    return all;
  }
}
