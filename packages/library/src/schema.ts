import { t } from '@strolch/projection';

export const BookId = t.named('BookId', t.long);
export const AuthorId = t.named('AuthorId', t.long);

export const AuthorRecord = t.record({ firstName: t.string, middleName: t.nonDefault(t.string), lastName: t.string });

/** A window of a text. Its meta tells which. */
export const PlainText = t.withMeta(
  t.withParams(t.string, { offset: t.withDefault(t.long, 0n), count: t.withDefault(t.long, 100n) }),
  t.record({ offset: t.long, count: t.long }),
);

export const Book = t.record({
  title: t.string,
  author: t.entity({ id: AuthorId, record: AuthorRecord }),
  text: t.entity({ plain: PlainText }),
});

const authorById = t.entity({ id: t.required(AuthorId) });
const plainText = t.entity({ plain: t.required(t.string) });

export const NewBook = t.record({
  title: t.required(t.string),
  author: t.required(authorById),
  text: t.required(plainText),
});

export const BookChanges = t.record({ title: t.string, author: authorById, text: plainText });
