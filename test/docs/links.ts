import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { flatten, ROOT, type Page } from './pages.js';

/** The relative links of a page, with their targets from the root of the repository. */
export function linksOf({ path, nodes }: Page) {
  return nodes
    .filter(({ url }) => url !== undefined && !/^[a-z]+:/.test(url))
    .map(({ url, position }) => {
      const [file, anchor] = decodeURI(url!).split('#');
      const target = file ? posix.join(posix.dirname(path), file) : path;
      return { place: `${path}:${position.start.line}`, target, anchor };
    });
}

export function linkFaults(page: Page, pages: Page[]): string[] {
  return linksOf(page).flatMap(({ place, target, anchor }) => {
    if (!existsSync(join(ROOT, target))) return `${place}: There is no ${target}.`;
    if (target !== page.path && isPublished(page)) return `${place}: On npm, this README has no ${target} beside it.`;
    const linked = pages.find(({ path }) => path === target || path === `${target}/README.md`);
    if (anchor === undefined || (linked && anchorsOf(linked).includes(anchor))) return [];
    return `${place}: ${target} has no heading #${anchor}.`;
  });
}

/** As GitHub makes them. */
function anchorsOf({ nodes }: Page): string[] {
  return nodes
    .filter(({ type }) => type === 'heading')
    .map((heading) => flatten(heading).reduce((text, { value = '' }) => text + value, ''))
    .map((text) => text.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, ''))
    .map((text) => text.replaceAll(' ', '-'));
}

function isPublished({ path }: Page): boolean {
  if (!path.startsWith('packages/')) return false;
  return !JSON.parse(readFileSync(join(ROOT, posix.dirname(path), 'package.json'), 'utf8')).private;
}
