import type { ReadTransaction } from '@strolch/agent';
import { PARAMETERS, toFlatJson, type JsonObject } from '@strolch/model';
import type { ListedReport } from '@strolch/report';
import { listReports, Report, toCsv, toXlsx } from '@strolch/report';
import { compareByName, REPORT_PRIVILEGE } from '@strolch/report/internal';
import type { Static } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { enterRealm } from '../access.js';
import { asAttachment, openBody } from '../download.js';
import { dataEnvelope } from '../envelopes.js';
import { IdParams, RealmQuery } from '../queries.js';
import type { StrolchRoutes } from '../types.js';
import { sendPage } from './page.js';
import * as schemas from './schemas.js';

export interface ReportRoutesOptions {
  /** By a session's locale, texts for column ids and types, as in Java's `locales.json`. */
  readonly translations?: Readonly<Record<string, Readonly<Record<string, string>>>> | undefined;
}

type ReportRequest = FastifyRequest & { params: { id: string }; query: { realm?: string } };

const tags = ['Reports'];

/** Lists and runs reports under `/reports`. */
export const reportRoutes: StrolchRoutes<ReportRoutesOptions> = async (app, { translations = {} }) => {
  const translate = ({ certificate: { locale } }: FastifyRequest, key: string): string | undefined => {
    const texts = Object.hasOwn(translations, locale) ? translations[locale]! : {};
    return Object.hasOwn(texts, key) ? texts[key] : undefined;
  };

  // All fields of a body are optional, and so it is too.
  app.addHook('preValidation', async (request) => {
    if (request.method === 'POST') request.body ??= {};
  });

  app.get(
    '/reports',
    {
      schema: {
        tags,
        summary: 'The reports that the user may run, by name',
        querystring: RealmQuery,
        response: { 200: schemas.ListAnswer },
      },
    },
    async (request) => {
      const { certificate } = request;
      certificate.assertAllowed(REPORT_PRIVILEGE);
      const reports = await read(request, request.query.realm, listReports);
      return dataEnvelope(
        reports.filter(({ definition }) => certificate.isAllowed(REPORT_PRIVILEGE, definition.id)).map(toListed),
      );
    },
  );

  app.get(
    '/reports/:id/facets',
    {
      schema: {
        tags,
        summary: 'The elements of each type that a report can be narrowed to',
        params: IdParams,
        querystring: schemas.FacetsQuery,
        response: { 200: schemas.FacetsAnswer },
      },
    },
    async (request) => {
      const data = await runTimed(request, async (report) => {
        const criteria = [...(await report.generateFilterCriteria(request.query.limit))];
        const labelOf = (id: string): { id: string; name: string } => ({ id, name: translate(request, id) ?? id });
        criteria.sort(([a], [b]) => compareByName(labelOf(a), labelOf(b)));
        return { facets: criteria.map(([type, values]) => ({ type, values: values.sort(compareByName) })) };
      });
      return dataEnvelope(data);
    },
  );

  app.get(
    '/reports/:id/facets/:type/fields',
    {
      schema: {
        tags,
        summary: 'Searches the elements of one type in a report by name',
        params: schemas.FacetParams,
        querystring: schemas.FacetQuery,
        response: { 200: schemas.FacetAnswer },
      },
    },
    (request) =>
      withReport(request, async (report) => {
        const values = await report.generateFilterCriteria(
          request.params.type,
          request.query.limit,
          request.query.query,
        );
        return dataEnvelope(values.sort(compareByName));
      }),
  );

  const running = { tags, params: IdParams, querystring: RealmQuery, body: schemas.Narrowing };

  app.post(
    '/reports/:id',
    {
      schema: {
        ...running,
        summary: 'One page of a report',
        body: schemas.PageRequest,
        response: { 200: schemas.PageAnswer },
      },
    },
    async (request, reply) => {
      const data = await runTimed(request, async (report) => {
        const { body } = request;
        const page = await narrow(report, body).doReportWithPageAsJson(body.offset, body.limit);
        const { data: rows, limit, offset, size, previousOffset, nextOffset, lastOffset } = page;
        const { columns, grouped } = await report.describe();
        return { rows, columns, grouped, limit, offset, size, previousOffset, nextOffset, lastOffset };
      });
      return sendPage(reply, data);
    },
  );

  app.post(
    '/reports/:id/csv',
    {
      schema: {
        ...running,
        summary: 'A report as CSV',
        querystring: schemas.CsvQuery,
        response: { 200: schemas.FileAnswer(schemas.CSV) },
      },
    },
    async (request, reply) => {
      const { separator, bom, escapeFormulas } = request.query;
      const heading = ({ id }: { id: string }): string => translate(request, id) ?? id;
      const body = await openBody(reply, (send) =>
        withReport(request, (report) =>
          send(toCsv(narrow(report, request.body), { separator, bom, escapeFormulas, heading })),
        ),
      );
      return asAttachment(reply, fileName(request, 'csv')).type(`${schemas.CSV}; charset=utf-8`).send(body);
    },
  );

  app.post(
    '/reports/:id/xlsx',
    { schema: { ...running, summary: 'A report as a workbook', response: { 200: schemas.FileAnswer(schemas.XLSX) } } },
    async (request, reply) => {
      const file = await withReport(request, (report) =>
        toXlsx(narrow(report, request.body), { heading: ({ id, name }) => translate(request, id) ?? name }),
      );
      return asAttachment(reply, fileName(request, 'xlsx')).type(schemas.XLSX).send(file);
    },
  );
};

async function read<T>(
  request: FastifyRequest,
  realm: string | undefined,
  work: (tx: ReadTransaction) => Promise<T>,
): Promise<T> {
  return (await enterRealm(request, realm)).read(request.certificate, work, { action: 'report' });
}

/** The privilege comes first, so that a user without it does not learn which reports exist. */
async function withReport<T>(request: ReportRequest, work: (report: Report) => Promise<T>): Promise<T> {
  request.certificate.assertAllowed(REPORT_PRIVILEGE, request.params.id);
  return read(request, request.query.realm, (tx) => work(new Report(tx, request.params.id)));
}

/** `parallel` is there for Java's clients. A report runs on one thread. */
async function runTimed<T>(request: ReportRequest, work: (report: Report) => Promise<T>): Promise<T> {
  const started = performance.now();
  const data = await withReport(request, work);
  return { ...data, duration: `${Math.round(performance.now() - started)}ms`, parallel: false };
}

function fileName({ params, server }: ReportRequest, ending: string): string {
  return `${params.id}_${server.agent.clock.now()}.${ending}`;
}

function narrow(report: Report, { filter = [], dateRange }: Static<typeof schemas.Narrowing>): Report {
  for (const { facetType, facetFilters } of filter) report.filter(facetType, facetFilters);
  return report.dateRange({ from: dateRange?.from || undefined, to: dateRange?.to || undefined, wholeDays: true });
}

/** The other bags have no flat form, since each filter has a parameter `policy`. */
function toListed({ definition, hasDateRangeSelector, grouped }: ListedReport): JsonObject {
  const { id, name, type } = definition;
  const ignoreBags = definition.parameterBags.map((bag) => bag.id).filter((bagId) => bagId !== PARAMETERS);
  const flat = toFlatJson(definition, { ignoreBags, flatBags: [PARAMETERS], without: ['policies', 'timedStates'] });
  return { ...(flat[PARAMETERS] as JsonObject), id, name, type, dateRange: hasDateRangeSelector, grouped };
}
