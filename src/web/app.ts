import cookie from '@fastify/cookie';
import Fastify, { type FastifyInstance } from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { Refusal } from '../posts/errors.js';
import { guardRoutes } from './access.js';
import { apiRoutes } from './api/index.js';
import type { WebContext } from './context.js';
import { problemOf } from './errors.js';
import { limitGuesses } from './guesses.js';
import { setSecurityHeaders } from './headers.js';
import { pageRoutes } from './pages/index.js';

export async function createApp(context: WebContext): Promise<FastifyInstance> {
  const app = Fastify({ loggerInstance: context.logger, forceCloseConnections: true });
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler((error, request, reply) => {
    const { status, ...body } = problemOf(error, request);
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    return reply.code(status).send(body);
  });
  app.setNotFoundHandler(({ method }) => {
    throw new Refusal('not_found', `No route takes ${method} at this path. See /api/openapi.json.`);
  });
  await app.register(cookie);
  await setSecurityHeaders(app, context.reviewUrl);
  await limitGuesses(app);
  guardRoutes(app, context);
  await app.register((scope) => apiRoutes(scope, context));
  await pageRoutes(app, context);
  return app;
}
