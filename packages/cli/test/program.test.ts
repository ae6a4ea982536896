import { expect } from 'chai';
import { strolch } from './support.js';

describe('strolch', () => {
  it('answers wrong usage with 2, on standard error', async () => {
    const { code, stdout, stderr } = await strolch(['convrt']);
    expect([code, stdout]).to.eql([2, '']);
    expect(stderr).to.include('Did you mean convert?');
  });
});
