import { id, name, param, ResourceSearch } from '@strolch/agent';

/** The books that have all the words in their id, in their title, or in their description. */
export class BookSearch extends ResourceSearch {
  override readonly name = 'bookshop.BookSearch';

  constructor(words: string[]) {
    super();
    this.types('Book').where(
      id()
        .containsIgnoreCase(words)
        .or(name().containsIgnoreCase(words))
        .or(param('description').containsIgnoreCase(words)),
    );
  }
}
