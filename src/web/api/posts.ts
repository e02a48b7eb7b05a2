import { z } from 'zod';
import { rightsOf } from '../../auth/tokens.js';
import { MAX_IMAGE_BYTES } from '../../media/prepare-image.js';
import { refuseNewKind } from '../../posts/rules/commands.js';
import { MAX_BODY_BYTES, MAX_IMAGES } from '../../posts/rules/draft.js';
import { changesOf } from '../../posts/views/changes.js';
import { historyOf, viewOf } from '../../posts/views/post-view.js';
import type { WebContext } from '../context.js';
import { unreadChanges } from '../pages/draft/revisions.js';
import type { Routes } from './routes.js';
import { history, idParams, newPost, post, postQuery, postRevision, refusals, waitingChanges } from './schemas.js';

// Images travel as base64, and JSON may spell one byte of text with six.
const bodyLimit = Math.ceil((MAX_IMAGES * MAX_IMAGE_BYTES * 4) / 3) + 8 * MAX_BODY_BYTES;

export function postRoutes(api: Routes, { posts, view }: WebContext): void {
  const one = { 200: post, ...refusals };
  const many = { 200: z.array(post), ...refusals };

  api.post(
    '/api/posts',
    {
      config: { access: 'draft' },
      bodyLimit,
      schema: { summary: 'Make a draft', body: newPost, response: { 201: post, ...refusals } },
    },
    async ({ body, caller }, reply) => {
      const draft = await posts.create(body, caller.actor);
      return reply.code(201).header('location', `/api/posts/${draft.id}`).send(viewOf(draft, view));
    },
  );

  api.get(
    '/api/posts',
    {
      config: { access: 'read' },
      schema: { summary: 'List posts, newest first', querystring: postQuery, response: many },
    },
    async ({ query }) => (await posts.list(query)).map((found) => viewOf(found, view)),
  );

  api.get(
    '/api/drafts',
    { config: { access: 'read' }, schema: { summary: 'List what waits for approval', response: many } },
    async () => (await posts.drafts()).map((found) => viewOf(found, view)),
  );

  api.get(
    '/api/posts/:id',
    { config: { access: 'read' }, schema: { summary: 'Read a post', params: idParams, response: one } },
    async ({ params }) => viewOf(await posts.get(params.id), view),
  );

  api.get(
    '/api/posts/:id/history',
    {
      config: { access: 'read' },
      schema: { summary: "List a post's events", params: idParams, response: { 200: history, ...refusals } },
    },
    async ({ params }) => historyOf(await posts.history(params.id), view.labelOf),
  );

  api.get(
    '/api/posts/:id/changes',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Show what approving the latest revision would change',
        params: idParams,
        querystring: z.object({
          unread: z.stringbool().optional().describe("In a draft, start before another writer's first revision"),
        }),
        response: { 200: waitingChanges, ...refusals },
      },
    },
    async ({ params, query, caller }) =>
      query.unread
        ? unreadChanges({ posts, view }, params.id, caller.actor)
        : changesOf(await posts.get(params.id), view.labelOf),
  );

  api.put(
    '/api/posts/:id',
    {
      config: { access: 'draft' },
      bodyLimit,
      schema: {
        summary: 'Change the fields sent; the new revision needs approval',
        params: idParams,
        body: postRevision,
        response: one,
      },
    },
    async ({ params, body, caller }) => {
      if (body.kind) refuseNewKind(await posts.get(params.id), body.kind);
      return viewOf(await posts.revise(params.id, body, caller.actor, rightsOf(caller)), view);
    },
  );

  api.post(
    '/api/posts/:id/notify',
    {
      config: { access: 'draft' },
      schema: { summary: "Send the post's notice to the owner again", params: idParams, response: one },
    },
    async ({ params, caller }) => viewOf(await posts.notify(params.id, caller.actor), view),
  );

  api.delete(
    '/api/posts/:id',
    {
      config: { access: 'approve' },
      schema: { summary: 'Delete a post, its page and its copies', params: idParams, response: one },
    },
    async ({ params, caller }) => viewOf(await posts.delete(params.id, caller.actor), view),
  );
}
