import { extname, posix, resolve } from 'node:path';
import { send } from '@fastify/send';
import type { FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';

export interface StaticSiteOptions {
  /** The folder with `index.html`. */
  readonly root: string;
  /** By default a page may load scripts, styles and data from its own origin only, and nothing inline. */
  readonly contentSecurityPolicy?: string | undefined;
}

const STRICT_POLICY =
  "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'self'; form-action 'self'; " +
  "frame-ancestors 'none'";
/** Bundlers put a hash of the content into these names. */
const NEVER_CHANGES = /^assets\/.+-[\w-]{8,}\.\w+$/;
const API_PATH = /^\/(rest|websocket)(\/|\?|$)/;

/** Adds the slash that a page's relative links need. The target is relative too, to stay under a proxy's prefix. */
export function redirectToFolder({ url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  const path = url.split('?')[0]!;
  return reply.redirect(`./${posix.basename(path)}/${url.slice(path.length)}`);
}

/** Serves a folder to everyone, at the `prefix` it is registered with. A page's own routes get `index.html`. */
export const staticSite: FastifyPluginAsync<StaticSiteOptions> = async (app, options) => {
  const { contentSecurityPolicy = STRICT_POLICY } = options;
  const sending = { root: resolve(options.root), index: false, dotfiles: 'ignore', cacheControl: false } as const;
  const base = app.prefix.replace(/\/$/, '');

  for (const url of base === '' ? ['/*'] : ['', '/*']) {
    const route = { config: { public: true }, schema: { hide: true }, prefixTrailingSlash: 'no-slash' } as const;
    app.get<{ Params: { '*'?: string } }>(url, route, async (request, reply) => {
      const path = request.params['*'] ?? '';
      if (request.url.split('?')[0] === base) return redirectToFolder(request, reply);
      if (base === '' && API_PATH.test(request.url)) return reply.callNotFound();

      const open = (name: string): ReturnType<typeof send> =>
        send(request.raw, posix.join('/', name).split('/').map(encodeURIComponent).join('/'), sending);
      const isRoute = extname(path) === '' || request.headers.accept?.includes('text/html') === true;
      let file = await open(path);
      const found = file.type === 'file';
      if (!found && isRoute) file = await open('index.html');
      if (file.type !== 'file') return reply.callNotFound();
      return reply
        .code(file.statusCode)
        .headers({
          ...file.headers,
          'cache-control': found && NEVER_CHANGES.test(path) ? 'public, max-age=31536000, immutable' : 'no-cache',
          'content-security-policy': contentSecurityPolicy,
          'referrer-policy': 'same-origin',
          'x-content-type-options': 'nosniff',
        })
        .send(file.stream);
    });
  }
};
