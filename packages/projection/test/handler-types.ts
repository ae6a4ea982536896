// Compiled, and not run, by types.test.ts. Each @ts-expect-error fails if its line is accepted.
import { createOperation, Failure, readOperation, t, WithMeta, type ProjectionResources } from '@strolch/projection';

const Text = t.withMeta(
  t.withParams(t.string, { count: t.withDefault(t.integer, 9), language: t.string }),
  t.record({ length: t.integer }),
);
const Book = t.record({ title: t.string, text: t.entity({ plain: Text }) });
const output = t.map(t.long, Book, { keys: 'required' });

export const resources: ProjectionResources<{ user: string }> = {
  books: [
    readOperation({
      output,
      run({ selection, context }) {
        const plain = selection.item.fields.text?.tags.plain;
        const count: number = plain ? plain.params.count : 0;
        // @ts-expect-error It has no default, and so may be missing.
        const language: string = plain!.params.language;
        // @ts-expect-error There is no such field.
        void selection.item.fields.isbn;
        const text = { plain: new WithMeta(language, { length: count }) };
        return selection.keys.map(
          (key) => [key, key > 0n ? { title: context.user, text } : new Failure(404, '')] as const,
        );
      },
    }),
    // @ts-expect-error A title is a string.
    readOperation({ output, run: () => [[1n, { title: 1 }]] }),
    // @ts-expect-error A key is a bigint.
    readOperation({ output, run: () => [[1, {}]] }),
    // @ts-expect-error A title has no meta.
    readOperation({ output, run: () => [[1n, { title: new WithMeta('', {}) }]] }),
    createOperation({
      input: t.list(t.required(t.record({ title: t.required(t.string), pages: t.integer }))),
      output: t.list(t.integer),
      // @ts-expect-error The pages are optional.
      run: ({ input }) => input.map(({ pages }) => pages + 1),
    }),
    createOperation({
      input: t.list(t.required(t.record({ title: t.required(t.string) }))),
      output: t.list(t.integer),
      run: async ({ input }) => input.map(({ title }) => title.length),
    }),
  ],
};
