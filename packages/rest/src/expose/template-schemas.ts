import { RealmHandler, type StrolchAgent } from '@strolch/agent';
import { STATES, TEMPLATE, toJsonSchema, type FlatInputOptions, type RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyInstance } from 'fastify';
import { lateSchema } from '../openapi.js';
import { OneOf, VersionJson } from '../schemas.js';

/** For OpenAPI: the flat form of a type, as its template has it when the document is asked for. */
export function templateSchema(
  app: FastifyInstance,
  objectType: 'Resource' | 'Order',
  type: string,
  options: FlatInputOptions,
): ReturnType<typeof lateSchema> {
  return lateSchema(app, async () => {
    const template = await findTemplate(app.agent, objectType, type);
    if (!template) return undefined;
    const schema = toJsonSchema(template, { ...options, ignoreHidden: true, distinctKeys: true });
    const ofOrder = objectType === 'Order' && { date: Type.String(), state: OneOf(STATES) };
    return { ...schema, properties: { ...(schema.properties as object), ...ofOrder, version: VersionJson } };
  });
}

/** In the first realm that has it. */
async function findTemplate(
  agent: StrolchAgent,
  objectType: 'Resource' | 'Order',
  type: string,
): Promise<RootElement | undefined> {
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
