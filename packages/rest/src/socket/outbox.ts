import { setImmediate as nextTurn } from 'node:timers/promises';
import { stringifyJson } from '@strolch/model';
import type { WebSocket } from 'ws';

/** Makes its frames only when the client can take them. Until then it holds just the elements, which the realm shares. */
export type Letter = () => AsyncIterable<object> | Iterable<object>;

/** How much is written before the network must have taken it. */
const WINDOW_BYTES = 256 * 1024;

/** Sends in order and at the client's pace, and drops a client that falls too far behind. */
export class Outbox {
  #waiting: Letter[] = [];
  #backlog = 0;
  #sending = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly longestBacklog: number,
    private readonly onOverflow: () => void,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  post(letter: Letter): void {
    if (!this.#isOpen) return;
    if (++this.#backlog > this.longestBacklog) return this.onOverflow();
    this.#waiting.push(letter);
    if (!this.#sending) this.#drain().catch(this.onFailure);
  }

  get #isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  async #drain(): Promise<void> {
    this.#sending = true;
    let unconfirmed = 0;
    for (let letters; (letters = this.#waiting).length > 0;) {
      this.#waiting = [];
      for (const letter of letters) {
        for await (const frame of letter()) {
          if (!this.#isOpen) return;
          const text = stringifyJson(frame);
          if ((unconfirmed += text.length) < WINDOW_BYTES) this.socket.send(text);
          else {
            await new Promise((resolve) => this.socket.send(text, resolve));
            await nextTurn();
            unconfirmed = 0;
          }
        }
        this.#backlog--;
      }
    }
    this.#sending = false;
  }
}
