import type { FastifyInstance } from 'fastify';
import type { WebContext } from '../context.js';
import { indieauthRoutes } from './indieauth.js';
import { micropubRoutes } from './micropub.js';
import { webmentionRoutes } from './webmention.js';

/** Each protocol gets its own Fastify scope, since each has its own body parsers, limits and form of errors. */
export async function indiewebRoutes(app: FastifyInstance, context: WebContext): Promise<void> {
  for (const routes of [indieauthRoutes, micropubRoutes, webmentionRoutes])
    await app.register(async (scope) => routes(scope, context));
}
