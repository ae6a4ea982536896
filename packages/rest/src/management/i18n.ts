import type { Certificate } from '@strolch/privilege';
import { Type } from '@strolch/service';
import { dataEnvelope, OK } from '../envelopes.js';
import { DataOf, OkAnswer } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { refuse } from './life-cycle.js';

const tags = ['Agent'];
const textsBy = { type: 'object', additionalProperties: { type: 'string' } };
const TranslationsJson = Type.Unsafe<Record<string, Record<string, string>>>({
  type: 'object',
  additionalProperties: textsBy,
  description: 'By language, then by key',
});

/** The texts of an application's pages, for the editor in Java's web inspector. */
export const i18nRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;

  app.get(
    '/i18n/data',
    {
      schema: {
        summary: 'The translations; without the envelope for a client that accepts text and not JSON',
        tags,
        response: { 200: DataOf(TranslationsJson) },
      },
    },
    async ({ certificate, headers: { accept = '' } }, reply) => {
      assertMay(certificate, 'Get');
      const stored = await agent.getTranslations().catch(refuse('The translations were not read'));
      // The editor needs at least one language.
      const locales = agent.languages.length > 0 ? agent.languages.map(({ locale }) => locale) : [agent.locale];
      const texts = Object.keys(stored).length > 0 ? stored : Object.fromEntries(locales.map((locale) => [locale, {}]));
      reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '));
      if (!/text\/(plain|html)/i.test(accept) || /application\/json/i.test(accept)) return dataEnvelope(texts);
      return reply.type('application/json').send(JSON.stringify(texts, undefined, 2));
    },
  );

  app.put(
    '/i18n/data',
    { schema: { summary: 'Replaces all translations', tags, body: TranslationsJson, response: { 200: OkAnswer } } },
    async ({ certificate, body }) => {
      assertMay(certificate, 'Update');
      await agent.setTranslations(body).catch(refuse('The translations were not saved'));
      agent.logger.info(`${certificate.username} has replaced the translations`);
      return OK;
    },
  );
};

function assertMay(certificate: Certificate, operation: 'Get' | 'Update'): void {
  if (!certificate.hasRole('StrolchAdmin')) certificate.assertAllowed('I18n', operation);
}
