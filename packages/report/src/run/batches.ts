import { Turn } from '@strolch/agent/internal';
import type { Row } from '../definition/shape.js';

/** Rows travel in batches, so that no step awaits for each one. */
export type Batches = AsyncIterable<Row[]>;
export type Stage = (batches: Batches) => Batches;

export const BATCH_SIZE = 1024;
const STAGES_ON_STACK = 100;

/** Lets other requests in during long work. */
export class Pacer {
  readonly #turn = new Turn();

  async pause(): Promise<void> {
    if (this.#turn.isOver) await this.#turn.next();
  }

  async *slices<T>(items: readonly T[]): AsyncGenerator<T[]> {
    for (let start = 0; start < items.length; start += BATCH_SIZE) {
      await this.pause();
      yield items.slice(start, start + BATCH_SIZE);
    }
  }
}

export function keeping(test: (row: Row) => boolean): Stage {
  return async function* (batches) {
    for await (const batch of batches) {
      const kept = batch.filter(test);
      if (kept.length > 0) yield kept;
    }
  };
}

/** For work that fills in or checks rows, and leaves their number as it is. */
export function visiting(visit: (batch: Row[]) => unknown): Stage {
  return async function* (batches) {
    for await (const batch of batches) {
      await visit(batch);
      yield batch;
    }
  };
}

export function through(batches: Batches, stages: readonly Stage[]): Batches {
  return stages.reduce((source, stage, at) => stage((at + 1) % STAGES_ON_STACK ? source : onNewStack(source)), batches);
}

/** Each stage calls the one before it for its next batch, so a thousand joins would fill the call stack. */
async function* onNewStack(batches: Batches): Batches {
  await Promise.resolve();
  for await (const batch of batches) {
    yield batch;
    await Promise.resolve();
  }
}

export async function drain(batches: Batches): Promise<void> {
  for await (const batch of batches) void batch;
}
