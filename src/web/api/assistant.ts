import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { refuseUnlessDraft } from '../../assistant/index.js';
import type { AssistantEvent, Post } from '../../client/types.js';
import { viewOf } from '../../posts/views/post-view.js';
import { askAssistant, MAX_REQUEST_CHARACTERS, requireProvider, streamLines } from '../assistant.js';
import type { WebContext } from '../context.js';
import type { Routes } from './routes.js';
import { idParams, refusals } from './schemas.js';

const words = z.string().trim().min(1, 'must say what to write').max(MAX_REQUEST_CHARACTERS);
const events = z.unknown().describe('One JSON object a line: text, tool and saved, then done or error');
const response = { 200: { content: { 'application/x-ndjson': { schema: events } } }, ...refusals };

export function assistantRoutes(api: Routes, context: WebContext): void {
  const config = { access: 'draft' } as const;

  function answer(reply: FastifyReply, request: string, draft?: Post): FastifyReply {
    requireProvider(context);
    return streamLines(reply, async (onProgress): Promise<AssistantEvent> => {
      const { post, reply: said, error = '' } = await askAssistant(context, reply, { request, draft, onProgress });
      if (post && !error) return { type: 'done', post, reply: said };
      return { type: 'error', code: 'assistant_failed', error, post, reply: said };
    });
  }

  api.post(
    '/api/drafts/write',
    {
      config,
      schema: { summary: 'Have the assistant write a draft', body: z.strictObject({ brief: words }), response },
    },
    async ({ body }, reply) => answer(reply, body.brief),
  );

  api.post(
    '/api/drafts/:id/assist',
    {
      config,
      schema: {
        summary: 'Have the assistant revise a draft',
        params: idParams,
        body: z.strictObject({ instruction: words }),
        response,
      },
    },
    async ({ params, body }, reply) => {
      const draft = viewOf(await context.posts.get(params.id), context.view);
      refuseUnlessDraft(draft);
      return answer(reply, body.instruction, draft);
    },
  );
}
