interface Link<T> {
  readonly item: T;
  previous: Link<T> | undefined;
  next: Link<T> | undefined;
}

/** A set in the order of arrival. A `Set` would do, but finds its first item ever more slowly as it is drained. */
export class Queue<T> {
  readonly #links = new Map<T, Link<T>>();
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;

  get first(): T | undefined {
    return this.#first?.item;
  }

  /** An item that is there keeps its place. */
  add(item: T): void {
    if (this.#links.has(item)) return;
    const link: Link<T> = { item, previous: this.#last, next: undefined };
    if (this.#last) this.#last.next = link;
    else this.#first = link;
    this.#links.set(item, (this.#last = link));
  }

  delete(item: T): void {
    const link = this.#links.get(item);
    if (!link) return;
    this.#links.delete(item);
    if (link.previous) link.previous.next = link.next;
    else this.#first = link.next;
    if (link.next) link.next.previous = link.previous;
    else this.#last = link.previous;
  }
}
