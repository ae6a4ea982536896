import type { ReadTransaction, StrolchAgent } from '@strolch/agent';
import { createOperation, deleteOperation, eachEntry, Failure, readOperation, t } from '@strolch/projection';
import { updateOperation, type Operation } from '@strolch/projection';
import { ServiceHandler, type Service, type ServiceCall } from '@strolch/service';
import { booksBy, entriesOf, getAll } from './reading.js';
import { AuthorRecord, Book, BookChanges, BookId, NewBook } from './schema.js';
import { addBook, changeBook, removeBook } from './services.js';

const FoundBooks = t.map(BookId, Book, { keys: 'forbidden' });

/** The operations on `/books`. Nobody logs in, so they run as the agent. */
export function bookOperations(agent: StrolchAgent): Operation[] {
  const read = <T>(work: (tx: ReadTransaction) => Promise<T>): Promise<T> =>
    agent.privileges.runAsAgent((certificate) => agent.getRealm().read(certificate, work));
  const run = <A, R>(service: Service<A, R>, ...call: ServiceCall<NoInfer<A>>): Promise<R> =>
    agent.privileges.runAsAgent(async (certificate) =>
      (await agent.getComponent(ServiceHandler).doService(certificate, service, ...call)).orThrow(),
    );

  return [
    readOperation({
      output: t.map(BookId, Book, { keys: 'required' }),
      run: ({ selection: { keys, item } }) =>
        read(async (tx) => {
          const books = await getAll(tx, 'Book', keys);
          const found = keys.map((id, index) => books[index] ?? new Failure(404, `No book with id ${id}`));
          return entriesOf(tx, keys, found, item);
        }),
    }),

    readOperation({
      name: 'searchByAuthor',
      output: t.withParams(FoundBooks, { author: t.required(AuthorRecord) }),
      run: ({ selection: { params, item } }) =>
        read(async (tx) => {
          const books = await booksBy(tx, params.author);
          return entriesOf(
            tx,
            books.map(({ id }) => BigInt(id)),
            books,
            item,
          );
        }),
    }),

    createOperation({
      input: t.list(t.required(NewBook)),
      output: t.list(BookId),
      run: (call) => eachEntry(call, call.input, (book) => run(addBook, book)),
    }),

    updateOperation({
      input: t.map(BookId, BookChanges, { keys: 'required' }),
      output: FoundBooks,
      async run(call) {
        const books = await eachEntry(call, call.input, ([id, changes]) => run(changeBook, { ...changes, id }));
        return read((tx) => entriesOf(tx, [...call.input.keys()], books, call.selection.item));
      },
    }),

    deleteOperation({
      target: t.map(BookId, t.record({}), { keys: 'required' }),
      output: t.map(BookId, t.record({}), { keys: 'forbidden' }),
      async run(call) {
        const { keys } = call.target;
        // A success gives undefined, and so is absent from the answer.
        const failures = await eachEntry(call, keys, (id) => run(removeBook, id));
        return keys.map((id, index) => [id, failures[index]] as const);
      },
    }),
  ];
}
