import { didYouMean, messageOf, NotFoundError, quote, RuleError, UnavailableError } from '@strolch/errors';
import { Type } from '@strolch/service';
import { OK } from '../envelopes.js';
import { OkAnswer, OneOf } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';

const tags = ['Agent'];

/** Changes to the agent that answers, while it runs. */
export const lifeCycleRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;

  app.put(
    '/agent/configuration/reload',
    { schema: { summary: 'Reads the properties and the policy file again', tags, response: { 200: OkAnswer } } },
    async ({ certificate }) => {
      certificate.assertAllowed('Agent', 'reloadConfiguration');
      await agent.reloadConfiguration().catch(refuse('The configuration was not reloaded'));
      agent.logger.info(`${certificate.username} has reloaded the configuration`);
      return OK;
    },
  );

  app.put(
    '/agent/components/:name/state',
    {
      schema: {
        summary: 'Takes a component one step through its life cycle',
        tags,
        params: Type.Object({ name: Type.String() }),
        querystring: Type.Object({ state: OneOf(['INITIALIZED', 'STARTED', 'STOPPED', 'DESTROYED']) }),
        response: { 200: OkAnswer },
      },
    },
    async ({ certificate, params: { name }, query: { state } }) => {
      certificate.assertAllowed('Agent', 'setComponentState');
      const names = agent.components.map((component) => component.name);
      if (!names.includes(name))
        throw new NotFoundError(`There is no component ${quote(name)}.${didYouMean(name, names)}`);
      await agent.setComponentState(name, state).catch(refuse(`${name} did not become ${state}`));
      agent.logger.info(`${certificate.username} has set ${name} to ${state}`);
      return OK;
    },
  );
};

/** A 500 would hide the cause from the one person who can mend it. */
export function refuse(outcome: string): (cause: unknown) => never {
  return (cause) => {
    if (cause instanceof RuleError || cause instanceof UnavailableError) throw cause;
    throw new RuleError(`${outcome}: ${messageOf(cause)}`, { cause });
  };
}
