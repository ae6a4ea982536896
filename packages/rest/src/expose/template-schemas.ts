import { RealmHandler, type StrolchAgent } from '@strolch/agent';
import { ConfigurationError } from '@strolch/errors';
import { hasRules, STATES, TEMPLATE, toFlatJson, toJsonSchema } from '@strolch/model';
import type { JsonObject, JsonSchemaOptions, RootElement, TemplateDefinition } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyInstance } from 'fastify';
import { lateSchema } from '../openapi.js';
import { Expanded, OneOf, VersionJson } from '../schemas.js';

export type Kind = 'Resource' | 'Order';

export interface Exposed {
  readonly objectType: Kind;
  readonly type: string;
  readonly definition: TemplateDefinition<Kind> | undefined;
}

/** For OpenAPI: the flat form of a type, as its template has it when the document is asked for. */
export function templateSchema(
  app: FastifyInstance,
  { objectType, type, definition }: Exposed,
  given: JsonSchemaOptions,
  amend = (schema: JsonObject): JsonObject => schema,
): ReturnType<typeof lateSchema> {
  const options = { ...given, ignoreHidden: true, distinctKeys: true };
  return lateSchema(app, async () => {
    const template = (await findTemplate(app.agent, objectType, type)) ?? definition?.template;
    return template && amend(hasRules(template) ? ruledSchema(template, options) : plainSchema(template, options));
  });
}

/** Lets each relation, also in rows, be what `expand` makes of it. */
export function expandable(schema: JsonObject): JsonObject {
  const widened = (property: JsonObject): JsonObject => {
    const { title, 'x-type': type, 'x-target': target } = property;
    if (type === 'Rows') return { ...property, items: expandable(property.items as JsonObject) };
    if (target === undefined) return property;
    const anyOf = [property, type === 'StringList' ? Expanded.many : Expanded.one];
    return { title, 'x-type': type, 'x-target': target, anyOf };
  };
  const properties = Object.entries(schema.properties as Record<string, JsonObject>);
  return { ...schema, properties: Object.fromEntries(properties.map(([key, property]) => [key, widened(property)])) };
}

function plainSchema(template: RootElement, options: JsonSchemaOptions): JsonObject {
  // Elements that are older than a parameter of their template lack it.
  const schema = toJsonSchema(template, { ...options, optional: options.use === 'answer' || options.optional });
  const ofOrder = template.objectType === 'Order' && { date: Type.String(), state: OneOf(STATES) };
  return { ...schema, properties: { ...(schema.properties as object), ...ofOrder, version: VersionJson } };
}

function ruledSchema(template: RootElement, options: JsonSchemaOptions): JsonObject {
  // No option spares a new element what the rules require.
  const schema = toJsonSchema(template, options.use === 'create' ? { ...options, optional: undefined } : options);
  const properties: JsonObject = { ...(schema.properties as object), version: VersionJson };
  if (options.use === 'answer') return { ...schema, properties };
  // What a client was given and cannot set, it may still send back.
  for (const key of Object.keys(toFlatJson(template, { without: ['hidden'], distinctKeys: true })))
    if (!Object.hasOwn(properties, key)) properties[key] = { readOnly: true };
  return { ...schema, properties, additionalProperties: false };
}

/** A definition that the agent was not given would leave its routes without its rules. */
export async function assertDefined(agent: StrolchAgent, { objectType, type }: Exposed): Promise<void> {
  if (agent.state === 'STARTED' && !hasRules(await findTemplate(agent, objectType, type)))
    throw new ConfigurationError(`${objectType}/${type} is exposed, but is not among the agent's templates. Add it.`);
}

/** In the first realm that has it. */
async function findTemplate(agent: StrolchAgent, objectType: Kind, type: string): Promise<RootElement | undefined> {
  if (agent.state !== 'STARTED') return undefined;
  return agent.privileges.runAsAgent(async (certificate) => {
    for (const realm of agent.getComponent(RealmHandler).realms) {
      const template = await realm.read(certificate, (tx) => {
        tx.suppressAudits();
        return tx.getBy(objectType, TEMPLATE, type);
      });
      if (template) return template;
    }
    return undefined;
  });
}
