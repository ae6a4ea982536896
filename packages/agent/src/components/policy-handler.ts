import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { ConfigurationError, didYouMean, quote, type Position } from '@strolch/errors';
import { readXmlFile } from '@strolch/xml/node';
import { NO_POLICY_HANDLER, POLICY_FILE } from '../config/policy-file.js';
import type { Agent } from '../core/agent.js';
import { StrolchComponent } from '../core/component.js';
import type { ReadTransaction } from '../core/read-transaction.js';

/** Behaviour that the model chooses. A new instance serves each use, with the transaction of that use. */
export abstract class StrolchPolicy<Tx extends ReadTransaction = ReadTransaction> {
  /** The name under which elements and the policy file list policies of this kind, such as `PricingPolicy`. */
  static readonly policyType: string;

  constructor(protected readonly tx: Tx) {}
}

/** The base class of a kind of policy. */
export type PolicyType<P, Tx> = (abstract new (tx: Tx) => P) & { readonly policyType: string };
export type PolicyClass = (new (tx: never) => StrolchPolicy) & { readonly policyType: string };

/** Maps the keys in the model to classes, from `StrolchPolicies.xml` or from code. */
export class PolicyHandler extends StrolchComponent {
  static override readonly componentName: string = 'PolicyHandler';

  /** By policy type, then by key. They outlast a reload, and win over the file. */
  readonly #registered = new Map<string, Map<string, PolicyClass>>();
  #listed: readonly ListedPolicy[] = [];
  /** The policy file, if there is one that the settings keep it from reading. */
  #unread: string | undefined;

  override async initialize(): Promise<void> {
    await this.reloadPolicies();
    // Until now code could only give defaults.
    for (const { policyType, key, policy } of this.#listed) if (policy) this.#registered.get(policyType)?.delete(key);
  }

  override reconfigure(): Promise<void> {
    return this.reloadPolicies();
  }

  /** Reads the policy file again. If it has a fault, nothing changes. A module that has been loaded is not loaded again. */
  async reloadPolicies(): Promise<void> {
    const { properties, agent } = this;
    const named = properties.find('policyConfig') ?? properties.find('policyConfigFile');
    const file = resolve(agent.paths.config, named?.replaceAll('\\', '/') ?? POLICY_FILE);
    const exists = existsSync(file);
    // Up to Java's 1.5 the file was read only on request, so those runtimes may have none.
    const reads = properties.getBoolean('readPolicyFile', named !== undefined || (!agent._isDefinedInCode && exists));
    this.#listed = reads ? await readPolicyFile(agent, file) : [];
    this.#unread = exists && !reads ? file : undefined;
  }

  /** Makes a class available as `key:<key>`. */
  register(key: string, policy: PolicyClass): void {
    const classes = this.#registered.get(policy.policyType) ?? new Map<string, PolicyClass>();
    this.#registered.set(policy.policyType, classes.set(key, policy));
  }

  /** @internal */
  _find(policyType: string, key: string): PolicyClass | undefined {
    return (
      this.#registered.get(policyType)?.get(key) ??
      this.#listed.findLast((entry) => entry.key === key && entry.policyType === policyType)?.policy
    );
  }

  /** @internal */
  _named(name: string): PolicyClass | undefined {
    return this.#listed.find(({ className }) => className === name)?.policy;
  }

  keysOf(policyType: string): string[] {
    const listed = this.#listed.filter((entry) => entry.policy && entry.policyType === policyType);
    return [...new Set([...listed.map(({ key }) => key), ...(this.#registered.get(policyType)?.keys() ?? [])])];
  }

  /** What to do about a key that an agent with this handler, or without one, does not know. It begins with a space. */
  static adviceFor(agent: Agent, policyType: string, key: string, builtIn: readonly string[] = []): string {
    const handler = agent.findComponent(PolicyHandler);
    if (!handler) return didYouMean(key, builtIn) || ` ${NO_POLICY_HANDLER}`;
    if (handler.#unread) return ` ${handler.#unread} is not read. Set readPolicyFile of ${handler.name} to true.`;
    const entries = handler.#listed.filter((entry) => entry.key === key);
    const own = entries.findLast((entry) => entry.policyType === policyType);
    if (own) return ` The policy file lists it with the class ${own.className}, which was left out.`;
    if (entries[0])
      return ` The policy file lists that key under ${entries[0].policyType}, and not under ${policyType}.`;
    return (
      didYouMean(key, [...handler.keysOf(policyType), ...builtIn]) ||
      ' List it in the policy file, or register it in code.'
    );
  }
}

interface ListedPolicy {
  readonly policyType: string;
  readonly key: string;
  readonly className: string;
  /** Undefined if it is left out. */
  readonly policy: PolicyClass | undefined;
}

async function readPolicyFile(agent: Agent, file: string): Promise<ListedPolicy[]> {
  const root = await readXmlFile(file, ['StrolchPolicies']);
  root.expectChildren(['PolicyType']);
  const listed: ListedPolicy[] = [];
  for (const block of root.children) {
    block.expectAttributes(['Type', 'Api']);
    block.expectChildren(['Policy']);
    const policyType = block.requiredAttribute('Type').trim();
    for (const node of block.children) {
      const [key, className] = [node.requiredAttribute('Key').trim(), node.requiredAttribute('Class').trim()];
      const found = await agent.findImplementation(`The policy ${key}`, className, node.position);
      const policy = found === undefined ? undefined : asPolicy(found, policyType, className, node.position);
      listed.push({ policyType, key, className, policy });
    }
  }
  return listed;
}

/**
 * A new instance of the policy that a definition such as `key:Discount` names. `builtIn` holds the keys that work
 * without a policy file, and without a `PolicyHandler`.
 */
export async function getPolicy<P, Tx extends ReadTransaction>(
  tx: Tx,
  type: PolicyType<P, Tx>,
  definition: string | undefined,
  builtIn: Readonly<Record<string, PolicyClass>> = {},
): Promise<P> {
  const { policyType } = type;
  const [, prefix, name = ''] = /^(key|java):(.+)$/s.exec(definition ?? '') ?? [];
  if (!prefix)
    throw new ConfigurationError(
      `A ${policyType} is needed, as key:<name> or java:<class>, but there is ${quote(definition ?? 'none')}.`,
    );
  const handler = tx.agent.findComponent(PolicyHandler);
  let found: unknown;
  if (prefix === 'key')
    found = handler?._find(policyType, name) ?? (Object.hasOwn(builtIn, name) ? builtIn[name] : undefined);
  // Users can edit the model, so it must not be able to have any module loaded.
  else found = handler?._named(name) ?? (name.includes('#') ? undefined : await tx.agent._implementations.find(name));

  if (found === undefined) {
    const advice = PolicyHandler.adviceFor(tx.agent, policyType, name, Object.keys(builtIn));
    throw new ConfigurationError(`The ${policyType} ${quote(definition)} is unknown.${advice}`);
  }
  const policy = new (asPolicy(found, policyType, name))(tx as never);
  if (policy instanceof type) return policy;
  throw new ConfigurationError(`${name} does not extend the base class of ${policyType}.`);
}

function asPolicy(found: unknown, policyType: string, name: string, position?: Position): PolicyClass {
  const extendsPolicy = typeof found === 'function' && found.prototype instanceof StrolchPolicy;
  if (extendsPolicy && (found as PolicyClass).policyType === policyType) return found as PolicyClass;
  throw new ConfigurationError(`${name} is no ${policyType}. It must extend StrolchPolicy, and have that policyType.`, {
    position,
  });
}
