import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { ConfigurationError, didYouMean, quote, type Position } from '@strolch/errors';
import { readXmlFile } from '@strolch/xml/node';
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

  /** By policy type, then by key. */
  readonly #byKey = new Map<string, Map<string, PolicyClass>>();
  readonly #byName = new Map<string, PolicyClass>();

  override async initialize(): Promise<void> {
    const { properties, agent } = this;
    const named = properties.find('policyConfig') ?? properties.find('policyConfigFile');
    const file = resolve(agent.paths.config, named?.replaceAll('\\', '/') ?? 'StrolchPolicies.xml');
    // Up to Java's 1.5 the file was read only on request, so those runtimes may have none.
    if (!properties.getBoolean('readPolicyFile', named !== undefined || (!agent._isDefinedInCode && existsSync(file))))
      return;
    const root = await readXmlFile(file, ['StrolchPolicies']);
    root.expectChildren(['PolicyType']);
    for (const block of root.children) {
      block.expectAttributes(['Type', 'Api']);
      block.expectChildren(['Policy']);
      const policyType = block.requiredAttribute('Type').trim();
      const classes = new Map<string, PolicyClass>();
      for (const node of block.children) {
        const [key, name] = [node.requiredAttribute('Key').trim(), node.requiredAttribute('Class').trim()];
        const found = await agent.findImplementation(`The policy ${key}`, name, node.position);
        if (found === undefined) continue;
        classes.set(key, asPolicy(found, policyType, name, node.position));
        this.#byName.set(name, found as PolicyClass);
      }
      this.#byKey.set(policyType, classes);
    }
  }

  /** Makes a class available as `key:<key>`. */
  register(key: string, policy: PolicyClass): void {
    const classes = this.#byKey.get(policy.policyType) ?? new Map<string, PolicyClass>();
    this.#byKey.set(policy.policyType, classes.set(key, policy));
  }

  /** @internal */
  _find(policyType: string, key: string): PolicyClass | undefined {
    return this.#byKey.get(policyType)?.get(key);
  }

  /** @internal */
  _named(name: string): PolicyClass | undefined {
    return this.#byName.get(name);
  }

  keysOf(policyType: string): string[] {
    return [...(this.#byKey.get(policyType)?.keys() ?? [])];
  }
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
    const hint = didYouMean(name, [...(handler?.keysOf(policyType) ?? []), ...Object.keys(builtIn)]);
    throw new ConfigurationError(
      `The ${policyType} ${quote(definition)} is unknown.${hint || ' List it in the policy file, or register it in code.'}`,
    );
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
