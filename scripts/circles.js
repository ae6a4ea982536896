import { dirname, join, relative, resolve, sep } from 'node:path';

/** Circles of a graph, given as the successors of each node. A circle ends with the node that it starts with. */
export function circlesIn(nodes, successorsOf) {
  const circles = new Map();
  for (const node of nodes) {
    const circle = shortestCircleThrough(node, successorsOf);
    const members = circle?.slice(1).sort().join('\n');
    if (circle && !circles.has(members)) circles.set(members, circle);
  }
  return [...circles.values()];
}

function shortestCircleThrough(start, successorsOf) {
  const paths = new Map([[start, [start]]]);
  for (const [node, path] of paths) {
    for (const next of successorsOf(node)) {
      if (next === start) return [...path, start];
      if (!paths.has(next)) paths.set(next, [...path, next]);
    }
  }
  return undefined;
}

/**
 * The import circles between the units below `top`, each as a list of steps `{ from, to, file, specifier }`.
 *
 * An import is a step between two units of the deepest folder that holds both files. Those units are each subfolder with
 * all that is below it, and the folder's own files: one by one in `top`, and together anywhere else.
 */
export function folderCirclesIn(top, imports, entryPoints) {
  const sources = new Map([...imports.keys()].map((file) => [withoutExtension(file), file]));
  const steps = new Map();
  for (const [file, specifiers] of imports) {
    for (const specifier of specifiers) {
      const path = specifier.startsWith('.') ? resolve(dirname(file), specifier) : entryPoints.get(specifier);
      const target = path && (sources.get(withoutExtension(path)) ?? sources.get(join(path, 'index')));
      if (!target) continue;
      const [from, to] = unitsOf(relative(top, file), relative(top, target));
      if (from === to) continue;
      if (!steps.has(from)) steps.set(from, new Map());
      if (!steps.get(from).has(to)) steps.get(from).set(to, { from, to, file, specifier });
    }
  }
  const circles = circlesIn(steps.keys(), (unit) => steps.get(unit)?.keys() ?? []);
  return circles.map((units) => units.slice(1).map((to, index) => steps.get(units[index]).get(to)));
}

const withoutExtension = (path) => path.replace(/(\.d)?\.[cm]?[jt]sx?$/, '');

function unitsOf(file, target) {
  const [one, other] = [file.split(sep), target.split(sep)];
  let depth = 0;
  while (depth < one.length - 1 && one[depth] === other[depth]) depth++;
  return [one, other].map((parts) => {
    if (depth < parts.length - 1) return `${parts.slice(0, depth + 1).join('/')}/`;
    return depth === 0 ? parts[0] : `${parts.slice(0, depth).join('/')}/*`;
  });
}
