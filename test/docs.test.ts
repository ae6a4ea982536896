import { expect } from 'chai';
import { compileFaults } from './docs/compiling.js';
import { linkFaults, linksOf } from './docs/links.js';
import { pagePaths, readPage, type Page } from './docs/pages.js';
import { jsonFaults, xmlFaults } from './docs/reading.js';
import { appOf, CODE, type SampleApp } from './docs/sample-app.js';

const CHECKED = [...Object.keys(CODE), 'xml', 'json'];
const NO_READER = ['sh', 'console', 'sql', 'text'];

function expectNone(faults: string[]): void {
  if (faults.length > 0) expect.fail(`\n${faults.join('\n')}`);
}

describe('the README, the manual and the READMEs of the packages', () => {
  let pages: Page[];
  let apps: SampleApp[];
  const samples = () => pages.flatMap((page) => page.samples);

  before(async () => {
    pages = await Promise.all(pagePaths().map(readPage));
    apps = await Promise.all(pages.map(appOf));
  });

  it('give each sample a language, so that none escapes its check', () => {
    expect(samples().map(({ language }) => language)).to.include.members(['ts', 'xml', 'json']);
    const unknown = samples().filter(({ language }) => ![...CHECKED, ...NO_READER].includes(language));
    expectNone(unknown.map(({ page, line, language }) => `${page}:${line}: Nothing checks "${language}".`));
  });

  it('have code that compiles', () => expectNone(compileFaults(apps)));

  it('have XML in which strolch check finds nothing', async () => {
    // The sample for production needs it. No store is contacted.
    const previous = process.env.DATABASE_URL;
    process.env.DATABASE_URL = 'postgres://127.0.0.1/unused';
    const faults: string[] = [];
    try {
      for (const app of apps) faults.push(...(await xmlFaults(app)));
    } finally {
      if (previous === undefined) delete process.env.DATABASE_URL;
      else process.env.DATABASE_URL = previous;
    }
    expectNone(faults);
  });

  it('have JSON that can be read', () => {
    expectNone(samples().flatMap((sample) => (sample.language === 'json' ? jsonFaults(sample) : [])));
  });

  it('have links that lead to a file and a heading', () => {
    expectNone(pages.flatMap((page) => linkFaults(page, pages)));
  });

  it('are all linked from the README', () => {
    const [readme, ...others] = pages;
    const linked = linksOf(readme!).flatMap(({ target }) => [target, `${target}/README.md`]);
    expectNone(others.filter(({ path }) => !linked.includes(path)).map(({ path }) => `README.md lacks ${path}.`));
  });
});
