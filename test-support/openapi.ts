import { createRequire } from 'node:module';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import { clientOf, type Answer } from './http.js';

// The ajv at the top is the old one that ESLint brings.
const requireOfRest = createRequire(new URL('../packages/rest/package.json', import.meta.url));
const [{ Ajv2020 }, addFormats] = [requireOfRest('ajv/dist/2020.js'), requireOfRest('ajv-formats')];

export interface Sweep {
  /** The tokens of a user who may do everything, and of one who may do nothing. */
  admin: string;
  guest: string;
  /** By `METHOD /path`, or `*` for all: the values of parameters, and the `body`. */
  examples: Record<string, Record<string, unknown>>;
  /** The routes that need a login but no privilege. */
  forEveryone?: RegExp;
  only?: RegExp;
  /** Those that would end the sweep's own sessions, and so are tried without a login only. */
  spared?: RegExp;
}

const ORDER = ['get', 'post', 'put', 'patch', 'delete'];
const ODD_TEXTS = ['\0', '__proto__', `-9e99'"<ü>%`];
const ODD_VALUES = [null, -1.5, [{}], '\0', { toString: 1 }];

/**
 * Checks the OpenAPI document, and tries each of its routes: without a login, without the privilege, with nonsense, and
 * with its example. Every answer must be as documented. Gives the routes whose example succeeded, and the others.
 */
export async function sweep(url: string, { admin, guest, examples, forEveryone, only, spared }: Sweep) {
  const document = (await clientOf(url)('GET', '/rest/openapi.json')).body;
  expect(await new Validator().validate(structuredClone(document))).to.deep.equal({ valid: true });
  expect(document.openapi).to.equal('3.1.0');
  const ajv = addFormats(new Ajv2020({ strict: false, validateSchema: false }));
  const validators = new Map<string, any>();
  const [faults, succeeded, refused] = [[], [], []] as string[][];

  const routes = ORDER.flatMap((method) =>
    Object.keys(document.paths)
      .filter((path) => document.paths[path][method] && (only?.test(path) ?? true))
      .map((path) => {
        const [operation, name] = [document.paths[path][method], `${method.toUpperCase()} ${path}`];
        return { name, operation, example: { ...examples['*'], ...examples[name] } as Record<string, any> };
      }),
  );

  async function call({ name, operation, example }, token?: string, changes = {}): Promise<Answer> {
    const [[method, path], values] = [name.split(' '), { ...example, ...changes }];
    const inQuery = (operation.parameters ?? []).filter(
      (parameter) => parameter.in === 'query' && parameter.name in values,
    );
    const query = new URLSearchParams(inQuery.map((parameter) => [parameter.name, values[parameter.name]]));
    const target = `${path.replace(/\{(\w+)}/g, (_, key) => encodeURIComponent(values[key]))}?${query}`;
    const isXml = typeof values.body === 'string' && values.body.startsWith('<');
    const answer = await clientOf(url, token)(
      method,
      target,
      values.body,
      isXml ? { 'content-type': 'application/xml' } : {},
    );

    const type = answer.headers.get('content-type')?.split(';')[0] ?? '';
    const { content } = operation.responses[answer.status] ?? (answer.status >= 400 ? operation.responses.default : {});
    const key = JSON.stringify(content?.[type]?.schema ?? !content);
    if (!validators.has(key)) validators.set(key, ajv.compile(JSON.parse(key)));
    const validate = validators.get(key);
    const fault = answer.status >= 500 ? 'failed' : !validate(answer.body) && ajv.errorsText(validate.errors);
    if (fault) faults.push(`${method} ${target} ${JSON.stringify(values.body)}: ${answer.status} ${type} ${fault}`);
    return answer;
  }

  for (const route of routes.filter(({ operation }) => operation.security?.length !== 0)) {
    const expectStatus = async (status: number, token?: string) => {
      const answer = await call(route, token);
      if (answer.status !== status) faults.push(`${route.name}: ${answer.status}, not ${status}: ${answer.body.msg}`);
    };
    await expectStatus(401);
    if (!forEveryone?.test(route.name)) await expectStatus(403, guest);
  }

  const tried = routes.filter(({ name }) => !spared?.test(name));
  const tryExample = async (route) => {
    const { status, body } = await call(route, admin);
    if (status === 200) succeeded.push(route.name);
    else refused.push(`${route.name}: ${status} ${body.msg}`);
  };
  for (const route of tried) {
    // Nonsense gets furthest while what the example names exists, and the example may need it unchanged.
    const removes = route.name.startsWith('DELETE');
    if (!removes) await tryExample(route);
    await Promise.all(nonsenseFor(route).map((changes) => call(route, admin, changes)));
  }
  for (const route of tried.filter(({ name }) => name.startsWith('DELETE'))) await tryExample(route);
  expect(faults).to.deep.equal([]);
  return { document, succeeded, refused };
}

/** One field at a time. */
function nonsenseFor({ name, operation, example }): object[] {
  const parameters = (operation.parameters ?? []).flatMap((parameter) =>
    ODD_TEXTS.map((text) => ({ [parameter.name]: text })),
  );
  if (!/^P/.test(name) || !(operation.requestBody ?? example.body)) return parameters;
  const { properties = {} } = operation.requestBody?.content['application/json']?.schema ?? {};
  const given = typeof example.body === 'object' ? example.body : {};
  const fields = Object.keys({ ...properties, ...given }).flatMap((key) =>
    ODD_VALUES.map((value) => ({ ...given, [key]: value })),
  );
  return [...parameters, ...[undefined, 'null', '7', '[]', '{', '<a>', ...fields].map((body) => ({ body }))];
}
