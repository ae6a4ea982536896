import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { startLibrary, type Library } from './support.js';

describeConformance("Epigraph's library", (folder) => {
  let library: Library;
  before(async () => (library = await startLibrary()));
  after(() => library.stop());

  const { cases } = JSON.parse(readFileSync(join(folder, 'projections/cases.json'), 'utf8'));
  for (const { id, request, expect: expected } of cases) {
    it(id, async () => {
      const answer = await library.send(request.method, request.url, request.body, request.headers);
      expect(answer.status, answer.text).to.equal(expected.status);
      if (expected.textMentions) {
        expect(answer.type).to.equal('text/plain; charset=utf-8');
        for (const word of expected.textMentions) expect(answer.text.toLowerCase()).to.include(word.toLowerCase());
      } else if (expected.unordered) expect(answer.json).to.have.deep.members(expected.json);
      else expect(answer.json).to.deep.equal(expected.json);
    });
  }
});
