type Tags = HTMLElementTagNameMap;

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Strings become text nodes, so what users wrote is never read as markup. */
export function h<T extends keyof Tags>(tag: T, properties: Partial<Tags[T]>, ...children: (Node | string)[]): Tags[T] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Replaces the children if they differ, and gives the focus back to the control that had it, by its id. */
export function render(parent: HTMLElement, children: readonly Node[]): void {
  const current = [...parent.childNodes];
  if (current.length === children.length && children.every((child, at) => child.isEqualNode(current[at]!))) return;
  const focused = parent.contains(document.activeElement) ? document.activeElement!.id : '';
  parent.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** Runs the work, and shows its failure, or else nothing, in the element with this id. */
export async function reportingTo(id: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
    byId(id).textContent = '';
  } catch (error) {
    byId(id).textContent = (error as Error).message;
  }
}

export function onSubmit(id: string, work: (fields: Record<string, string>) => unknown): void {
  const form = byId<HTMLFormElement>(id);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    work(Object.fromEntries(new FormData(form)) as Record<string, string>);
  });
}
