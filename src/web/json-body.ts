import type { FastifyInstance } from 'fastify';
import { messageOf, Refusal } from '../base/errors.js';

/** An empty body counts as `{}` under any content type, and a null field as absent, as scripts often send them. */
export function readJsonBodies(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    '*',
    { parseAs: 'buffer' },
    async (request: { headers: { 'content-type'?: string } }, bytes: Buffer) => {
      if (bytes.length === 0) return {};
      if (!/^application\/json\b/i.test(request.headers['content-type'] ?? '')) {
        throw new Refusal('invalid', 'The API takes JSON. Send the header "Content-Type: application/json".');
      }
      try {
        return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
      } catch (error) {
        throw new Refusal(
          'invalid',
          `The request is not JSON in UTF-8 (${messageOf(error)}). Correct it and send it again.`,
        );
      }
    },
  );
  app.addHook('preValidation', async (request) => {
    const body = request.body ?? {};
    const isRecord = typeof body === 'object' && !Array.isArray(body);
    request.body = isRecord ? Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null)) : body;
  });
}
