import type { FastifyInstance } from 'fastify';
import type { WebContext } from '../context.js';
import { micropubRoutes } from './micropub.js';
import { webmentionRoutes } from './webmention.js';

/** Each in a scope of its own, as each has its own body parsers, limits and form of errors. */
export async function indiewebRoutes(app: FastifyInstance, context: WebContext): Promise<void> {
  for (const routes of [micropubRoutes, webmentionRoutes]) await app.register(async (scope) => routes(scope, context));
}
