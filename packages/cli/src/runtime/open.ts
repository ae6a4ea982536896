import { dirname, resolve } from 'node:path';
import { PolicyHandler, PrivilegeHandler, RealmHandler, StrolchAgent } from '@strolch/agent';
import type { AgentDefinition, AgentOptions, ComponentType, Realm } from '@strolch/agent';
import { implementationsOf } from '@strolch/agent/internal';
import { PersistenceHandler } from '@strolch/agent/store';
import { didYouMean, NotFoundError, quote, StrolchError, type Position } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import type { RealmOptions, RuntimeOptions } from '../options.js';
import { warn } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { commandLogger } from './logger.js';
import { OwnerPrivileges } from './owner.js';
import { isFile, runtimeFolderOf } from './source.js';

export interface OpenRealm {
  readonly agent: StrolchAgent;
  readonly realm: Realm;
  /** That of the system user `agent`, who may here read and change every element. */
  readonly certificate: Certificate;
}

export const REALMS_AND_STORES: readonly ComponentType[] = [RealmHandler, PersistenceHandler];

/**
 * An agent with only the components of some classes, so that no job, migration, execution or mail is set off. Its start
 * leaves the stored templates as they are.
 */
class PartialAgent extends StrolchAgent {
  /** Why components could not be found. It matters only if one of them turns out to be needed. */
  readonly missing: StrolchError[] = [];

  constructor(
    private readonly kept: readonly ComponentType[],
    options: RuntimeOptions & AgentOptions,
  ) {
    super({ logger: commandLogger(), ...options, keepTemplates: true });
  }

  override async findImplementation(what: string, name: string, position?: Position): Promise<unknown> {
    // Once the components exist, it is policies that are asked for.
    if (this.state !== 'UNDEFINED') return super.findImplementation(what, name, position);
    try {
      const found = await implementationsOf(this).find(name, position);
      if (found === undefined) throw implementationsOf(this).unknown(what, name, position);
      if (extendsAny(found, this.kept)) return found;
      return extendsAny(found, [PrivilegeHandler]) ? OwnerPrivileges : undefined;
    } catch (error) {
      if (!(error instanceof StrolchError)) throw error;
      this.missing.push(error);
      return undefined;
    }
  }
}

/**
 * Runs work on the agent of a runtime folder or of a bare model file, with its realms, stores and policies alone.
 * It is initialized but not started, so no store has been opened.
 */
export async function withAgent<T>(
  source: string,
  options: RuntimeOptions,
  work: (agent: StrolchAgent) => Promise<T>,
  kept: readonly ComponentType[] = [...REALMS_AND_STORES, PolicyHandler],
): Promise<T> {
  // A policy that is left out fails where it is used, by its name.
  await using agent = new PartialAgent(kept, { ...options, skipUnknown: true });
  await agent.setup(options.env, isFile(source) ? definitionOf(source) : runtimeFolderOf(source));
  try {
    await agent.initialize();
    agent.getComponent(RealmHandler);
  } catch (error) {
    for (const { reason, position } of agent.missing) warn({ message: reason, position });
    throw error;
  }
  return await work(agent);
}

/** As `withAgent`, but started, and with the realm that `--realm` names. */
export function withRealm<T>(source: string, options: RealmOptions, work: (open: OpenRealm) => Promise<T>): Promise<T> {
  return withAgent(source, options, async (agent) => {
    const realm = realmOf(agent, options.realm);
    await withProgress('Loading', () => agent.start());
    return agent.privileges.runAsAgent((certificate) => work({ agent, realm, certificate }));
  });
}

/** The realm that `--realm` names, or else the default one. */
export function realmOf(agent: StrolchAgent, name: string | undefined): Realm {
  const handler = agent.getComponent(RealmHandler);
  const realm = handler.findRealm(name);
  if (realm) return realm;
  const names = handler.realms.map((other) => other.name);
  const choice = ` Choose one with --realm: ${names.join(', ')}.`;
  throw new NotFoundError(
    name === undefined
      ? `There is no default realm.${choice}`
      : `There is no realm ${quote(name)}.${didYouMean(name, names) || choice}`,
  );
}

function definitionOf(modelFile: string): AgentDefinition {
  const dataStoreFile = resolve(modelFile);
  return {
    applicationName: 'strolch',
    root: dirname(dataStoreFile),
    components: [OwnerPrivileges, { impl: RealmHandler, properties: { dataStoreMode: 'TRANSIENT', dataStoreFile } }],
  };
}

function extendsAny(found: unknown, types: readonly ComponentType[]): boolean {
  return typeof found === 'function' && types.some((type) => found === type || found.prototype instanceof type);
}
