import type { FastifyError, FastifyInstance } from 'fastify';
import { enqueue } from '../../indieweb/webmention/queue.js';
import { checkRequest } from '../../indieweb/webmention/request.js';
import type { WebContext } from '../context.js';
import { problemOf } from '../errors.js';
import { publicLimits } from './limits.js';

const FORM = 'application/x-www-form-urlencoded';
const BODY_KB = 16;
const TEXT = 'text/plain; charset=utf-8';
const REFUSALS: Record<number, string> = {
  413: `The request is larger than ${BODY_KB} kB. Send only source and target.`,
  415: `Send source and target as ${FORM}.`,
};

export async function webmentionRoutes(app: FastifyInstance, { pool, baseUrl }: WebContext): Promise<void> {
  publicLimits(app);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(FORM, { parseAs: 'string' }, (_request, body, done) => done(null, body));
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const { status, error: message } = problemOf(error, request);
    const text = status >= 500 ? 'The Webmention could not be stored. Send it again later.' : message;
    return reply
      .code(status)
      .type(TEXT)
      .send(`${REFUSALS[status] ?? text}\n`);
  });

  const config = { access: 'public' } as const;
  app.get('/webmention', { config }, (_request, reply) =>
    reply.type(TEXT).send(`This is a Webmention endpoint. POST source and target to it as ${FORM}.\n`),
  );
  app.post<{ Body?: string }>('/webmention', { config, bodyLimit: BODY_KB * 1024 }, async (request, reply) => {
    const mention = await checkRequest(pool, baseUrl, new URLSearchParams(request.body));
    reply.type(TEXT);
    if (await enqueue(pool, mention)) return reply.code(202).send('Accepted. The source will be checked shortly.\n');
    reply.code(429).header('retry-after', 600);
    return reply.send('Too many Webmentions wait to be checked, so this one was not taken. Send it again later.\n');
  });
}
