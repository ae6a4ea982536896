import { didYouMean, ParseError, quote, StrolchError, ValidationError } from '@strolch/errors';
import { expect } from 'chai';

describe('errors', () => {
  it('start with their position, and keep the reason and the cause', () => {
    const cause = new Error('inner');
    const error = new ParseError('Broken.', { position: { file: 'a.xml', line: 3, column: 7 }, cause });
    expect(error)
      .to.be.instanceOf(StrolchError)
      .and.include({ code: 'PARSE_ERROR', message: 'a.xml:3:7: Broken.', reason: 'Broken.', cause });
    expect(new ValidationError('No.', { field: 'f', position: { line: 1, column: 2 } })).to.include({
      field: 'f',
      message: 'line 1, column 2: No.',
    });
  });

  it('quote a value on one short line', () => {
    expect([quote('a\nb'), quote(null), quote(5n), quote([1]), quote({})]).to.deep.equal([
      '"a\\nb"',
      'null',
      '5',
      'a list',
      'an object',
    ]);
    expect(quote('x'.repeat(1e6))).to.have.length(63);
  });

  it('suggest only a name that is near', () => {
    expect(didYouMean('quantty', ['quality', 'quantity'])).to.equal(' Did you mean "quantity"?');
    expect(didYouMean('price', ['quantity', 'name'])).to.equal('');
  });
});
