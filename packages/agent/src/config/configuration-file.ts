import { basename, dirname } from 'node:path';
import { didYouMean, quote, type WarningListener } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { readXmlFile } from '@strolch/xml/node';
import type { ComponentConfiguration, Configuration, Language } from './configuration.js';
import type { Property } from './properties.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const GLOBAL = 'global';
const RUNTIME_TAGS = ['applicationName', 'Properties', 'language', 'SupportedLanguages'];
/** The manual of Java's 2.8 shows these, though its reader passes over them. */
const IGNORED_IN_RUNTIME = ['environment', 'locale', 'timezone', 'tempPath'];

/** Reads one environment of `StrolchConfiguration.xml`, laid over `global`. */
export async function readConfigurationFile(
  file: string,
  environment: string,
  variables: Variables,
  onWarning?: WarningListener,
): Promise<Configuration> {
  const root = await readXmlFile(file, ['StrolchConfiguration']);
  const layers = layersOf(root, environment);
  const runtimes = layers.flatMap((layer) => layer.childrenNamed('Runtime'));
  for (const runtime of runtimes) {
    const ignored = runtime.children.filter(({ name }) => IGNORED_IN_RUNTIME.includes(name));
    runtime.expectChildren([...RUNTIME_TAGS, ...ignored.map(({ name }) => name)]);
    for (const { name, position } of ignored)
      onWarning?.({ message: `<${name}> has no effect here, as in Java. Settings belong in <Properties>.`, position });
  }
  // Java starts without a name, and real runtimes leave it out.
  const applicationName =
    runtimes.map((runtime) => runtime.childText('applicationName')).findLast(Boolean) ??
    basename(dirname(dirname(file)));

  const components = new Map<string, XmlNode[]>();
  for (const layer of layers) {
    const names = new Set<string>();
    for (const node of layer.childrenNamed('Component')) {
      node.expectChildren(['name', 'api', 'impl', 'depends', 'Properties']);
      const name = node.childText('name');
      if (!name) throw node.error('<Component> needs a <name>.');
      if (names.has(name)) throw node.error(`This env has the component ${name} twice.`);
      names.add(name);
      components.set(name, [...(components.get(name) ?? []), node]);
    }
  }
  const propertiesOf = (holders: readonly XmlNode[]): Map<string, Property> =>
    readProperties(holders, variables, onWarning);
  return {
    applicationName,
    properties: propertiesOf(runtimes),
    languages: languagesOf(runtimes),
    components: Array.from(components, ([name, nodes]) => mergeComponent(name, nodes, propertiesOf(nodes))),
  };
}

function layersOf(root: XmlNode, environment: string): XmlNode[] {
  root.expectChildren(['env']);
  const byId = new Map<string, XmlNode>();
  for (const node of root.children) {
    const id = node.requiredAttribute('id').trim();
    if (byId.has(id)) throw node.error(`The env ${quote(id)} is defined twice.`);
    node.expectChildren(['Runtime', 'Component']);
    byId.set(id, node);
  }
  const [global, chosen] = [byId.get(GLOBAL), byId.get(environment)];
  byId.delete(GLOBAL);
  if (chosen && chosen !== global) return global ? [global, chosen] : [chosen];
  const hint =
    didYouMean(environment, byId.keys()) || ` Choose one of: ${[...byId.keys()].join(', ') || 'none is defined'}.`;
  throw root.error(`There is no env ${quote(environment)} to run.${hint}`);
}

function mergeComponent(
  name: string,
  nodes: readonly XmlNode[],
  properties: Map<string, Property>,
): ComponentConfiguration {
  // A layer without an impl only changes properties.
  const defining = nodes.findLast((node) => node.childText('impl'));
  if (!defining) throw nodes[0]!.error(`The component ${name} needs an <impl>.`);
  return {
    name,
    api: nodes.map((node) => node.childText('api')).find(Boolean),
    impl: defining.childText('impl')!,
    depends: defining
      .childrenNamed('depends')
      .map((node) => node.trimmedText())
      .filter(Boolean),
    properties,
    position: defining.position,
  };
}

function readProperties(
  holders: readonly XmlNode[],
  variables: Variables,
  onWarning?: WarningListener,
): Map<string, Property> {
  const nodes = new Map<string, XmlNode>();
  for (const list of holders.flatMap((holder) => holder.childrenNamed('Properties'))) {
    list.expectChildren(list.children.map(({ name }) => name));
    for (const node of list.children) {
      const earlier = nodes.get(node.name);
      if (earlier && list.children.includes(earlier))
        onWarning?.({ message: `${node.name} is set twice; this one counts.`, position: node.position });
      nodes.set(node.name, node);
    }
  }
  return new Map(
    Array.from(nodes, ([key, node]) => [key, { value: substitute(node, variables), position: node.position }]),
  );
}

/** `${NAME}` and `${NAME:-default}` as in a shell; `$${` is a plain `${`. What is put in is not looked at again. */
function substitute(node: XmlNode, variables: Variables): string {
  return node.trimmedText().replace(/\$\$\{|\$\{([^}]*)\}/g, (_, body?: string) => {
    if (body === undefined) return '${';
    const [, name, fallback] = /^([A-Za-z_]\w*)(?::-(.*))?$/s.exec(body) ?? [];
    if (!name)
      throw node.error(
        `${node.name} has a malformed variable. Write \${NAME} or \${NAME:-default}, or $\${ for a plain \${.`,
      );
    const given = Object.hasOwn(variables, name) ? variables[name] : undefined;
    const value = fallback === undefined ? given : given || fallback;
    if (value === undefined)
      throw node.error(
        `${node.name} needs the variable ${name}, which is not set. Set it, or write \${${name}:-default}.`,
      );
    return value;
  });
}

function languagesOf(runtimes: readonly XmlNode[]): Language[] {
  const holders = runtimes.flatMap((runtime) => [runtime, ...runtime.childrenNamed('SupportedLanguages')]);
  const nodes = holders.flatMap((holder) => holder.childrenNamed('language'));
  const names = new Map(
    nodes.map((node) => [node.requiredAttribute('locale').trim(), node.requiredAttribute('name').trim()]),
  );
  return Array.from(names, ([locale, name]) => ({ locale, name }));
}
