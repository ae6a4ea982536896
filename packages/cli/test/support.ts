import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../../test-support/files.js';
import { startNode } from '../../../test-support/processes.js';

export const BIN = join(import.meta.dirname, '../bin/strolch.js');
export const NODE_MODULES = join(import.meta.dirname, '../../../node_modules');

interface Surroundings {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string;
}

/** Starts the command as a process of its own. */
export function startStrolch(args: string[], { cwd, env, input }: Surroundings = {}) {
  const process = startNode([BIN, ...args], { STROLCH_LOG_LEVEL: undefined, ...env }, cwd);
  process.child.stdin.on('error', () => undefined).end(input);
  return process;
}

/** Runs the command to its end. */
export async function strolch(args: string[], surroundings?: Surroundings) {
  const { ended, printed } = startStrolch(args, surroundings);
  return { code: await ended, ...printed };
}

export function component(name: string, impl: string, properties: Record<string, string> = {}): string {
  const lines = Object.entries(properties).map(([key, value]) => `\n<${key}>${value}</${key}>`);
  return `<Component><name>${name}</name><impl>${impl}</impl><Properties>${lines.join('')}</Properties></Component>`;
}

/** With a PrivilegeHandler, a TRANSIENT realm on `data/model.xml` unless `realm` says otherwise, and the components. */
export function configurationWith(realm: Record<string, string> = {}, ...components: string[]): string {
  return [
    '<StrolchConfiguration><env id="dev"><Runtime><applicationName>Test</applicationName></Runtime>',
    component('PrivilegeHandler', 'li.strolch.runtime.privilege.DefaultStrolchPrivilegeHandler'),
    component('RealmHandler', 'li.strolch.agent.impl.DefaultRealmHandler', {
      dataStoreMode: 'TRANSIENT',
      dataStoreFile: 'model.xml',
      ...realm,
    }),
    ...components,
    '</env></StrolchConfiguration>',
  ].join('\n');
}

export const modelWith = (...lines: string[]) => ['<StrolchModel>', ...lines, '</StrolchModel>'].join('\n');

const allowAll = (name: string) =>
  `<Privilege name="${name}" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>`;

/** The user `admin` has the password `admin`, as an unsalted hash. */
export const RUNTIME_FILES = {
  'config/StrolchConfiguration.xml': configurationWith(),
  'config/PrivilegeConfig.xml': `<Privilege><Container><EncryptionHandler><Parameters>
    <Parameter name="hashIterations" value="1000"/></Parameters></EncryptionHandler></Container></Privilege>`,
  'config/PrivilegeUsers.xml': `<Users>
    <User userId="1" username="admin" password="8c6976e5b5410415bde908bd4dee15dfb167a9c873fc4bb8a81f6f2ab448a918">
      <Firstname>Zoë</Firstname><Lastname>Admin</Lastname><State>ENABLED</State><Roles><Role>Admin</Role></Roles></User>
    <User userId="2" username="agent"><State>SYSTEM</State><Roles><Role>Admin</Role></Roles></User></Users>`,
  'config/PrivilegeRoles.xml': `<Roles><Role name="Admin">
    ${['SystemAction', 'Service', 'Search', 'Inspector', 'GetResource', 'AddResource'].map(allowAll).join('\n')}
    </Role></Roles>`,
  'data/model.xml': modelWith(),
};

/** A small runtime folder, with these files laid over it. */
export function runtimeWith(files: Record<string, string | Uint8Array> = {}): string {
  return folderWith({ ...RUNTIME_FILES, ...files });
}

/** Every file below a folder with its bytes, to see that nothing has changed. */
export function contentOf(folder: string): Record<string, string> {
  const files = (readdirSync(folder, { recursive: true }) as string[]).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), 'latin1')]));
}

/** Runs `strolch run` on a free port for as long as `work` takes, and gives its exit code after SIGTERM. */
export async function whileRunning(
  args: string[],
  work: (url: string, printed: { stdout: string; stderr: string }) => Promise<void>,
) {
  const server = startStrolch(['run', ...args, '--port', '0']);
  try {
    const [, url] = await server.waitFor(/runs at (\S+)/);
    await work(url!, server.printed);
  } finally {
    await server.kill('SIGTERM');
  }
  return server.ended;
}

export function resource(id: string, type: string, ...content: string[]): string {
  return [`<Resource Id="${id}" Name="N" Type="${type}">`, ...content, '</Resource>'].join('\n');
}

export function bag(id: string, ...parameters: string[]): string {
  return [`<ParameterBag Id="${id}" Name="N" Type="Bag">`, ...parameters, '</ParameterBag>'].join('\n');
}

export function parameter(id: string, type: string, value: string, more = ''): string {
  return `<Parameter Id="${id}" Name="N" Type="${type}" Value="${value}" ${more}/>`;
}
