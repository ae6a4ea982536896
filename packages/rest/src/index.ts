export { dataEnvelope, OK, pageEnvelope, SUCCESS, type DataEnvelope } from './envelopes.js';
export { statusOf } from './errors.js';
export { IdParams, SearchQuery } from './input.js';
export { strolchRest, type StrolchRestOptions } from './plugin.js';
export { JAVA_NAMES, RestfulHandler, type RestSettings } from './restful-handler.js';
export { createServer, serve, type ServeOptions } from './server.js';
export type { SchemaTypes, StrolchRoutes } from './types.js';
export { staticSite, type StaticSiteOptions } from './static-site.js';
