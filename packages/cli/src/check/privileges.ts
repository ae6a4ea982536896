import { resolve } from 'node:path';
import type { PrivilegeHandler } from '@strolch/agent';
import { quote, type Position } from '@strolch/errors';
import { PrivilegeManager, readPrivilegeConfig, XmlPrivilegeStore } from '@strolch/privilege';
import { differencesInJava, javaNameOf, privilegeFilesOf } from '@strolch/privilege/internal';
import type { XmlNode } from '@strolch/xml';
import { readXmlFile } from '@strolch/xml/node';
import type { Findings } from './findings.js';

/**
 * Reports every faulty user, role and group, where the handler stops at the first. Gives the place of each user and
 * group, under keys such as `user "ida"`.
 */
export async function checkPrivilegeFiles(
  { agent, properties, logger }: PrivilegeHandler,
  findings: Findings,
): Promise<Map<string, Position>> {
  const places = new Map<string, Position>();
  const note = (node: XmlNode): void => {
    const name = node.attribute(node.name === 'User' ? 'username' : 'name');
    if (name !== undefined) places.set(`${node.name.toLowerCase()} ${quote(name.trim())}`, node.position);
    else node.children.forEach(note);
  };
  try {
    const configFile = resolve(agent.paths.config, properties.getString('privilegeConfigFile', 'PrivilegeConfig.xml'));
    // The handler has looked for the policies.
    const config = await readPrivilegeConfig(configFile, {
      onWarning: findings.warn,
      loadPolicy: async () => undefined,
    });
    const writeTo = agent.options.stateDir && agent.paths.state;
    const store = await XmlPrivilegeStore.open({ ...config, writeTo, onError: (error) => findings.fail(error) });
    for (const file of await privilegeFilesOf({ ...config, writeTo })) {
      const root = await readXmlFile(file, ['Users', 'Roles', 'Groups', 'UsersAndRoles']);
      note(root);
      if (config.forJava) warnOfOurNames(root, findings);
    }
    for (const role of config.forJava ? store.model.roles : []) {
      for (const message of differencesInJava(role, config.settings.policyClasses))
        findings.add('warning', message, places.get(`role ${quote(role.name)}`));
    }
    // Making one finds conflicts, and roles and groups that do not exist.
    new PrivilegeManager({ store, settings: config.settings, onWarning: ({ message }) => logger.warn(message) });
  } catch (error) {
    findings.fail(error);
  }
  return places;
}

/** Files that the agent writes have Java's names already. */
function warnOfOurNames(node: XmlNode, findings: Findings): void {
  const name = node.name === 'Privilege' ? node.attribute('name')?.trim() : undefined;
  const javaName = name && javaNameOf(name);
  if (javaName)
    findings.add('warning', `${name} grants nothing in Java. Write ${javaName}, which works in both.`, node.position);
  for (const child of node.children) warnOfOurNames(child, findings);
}
