import { z } from 'zod';
import { readHold } from '../../archive/backup/hold-after-restore.js';
import type { Caller } from '../../auth/tokens.js';
import { Refusal } from '../../base/errors.js';
import type { FeedPoll, FollowedFeed } from '../../client/feeds.js';
import type { Follower } from '../../feeds/index.js';
import { HOLD } from '../../posts/views/steps.js';
import { requireScope } from '../access/token.js';
import type { WebContext } from '../context.js';
import type { Routes } from './routes.js';
import { refusals } from './schemas.js';

const url = z.string().min(1).max(2000);
const to = z.union([z.literal('all'), z.array(z.string().max(100)).max(50)]);
const feed = z.object({
  url: z.string(),
  title: z.string(),
  to,
  auto: z.boolean(),
  autoSuspended: z.boolean(),
  followedAt: z.string(),
  checkedAt: z.string(),
  result: z.string(),
  error: z.string().nullable(),
  failingSince: z.string().nullable(),
  retryAt: z.string().nullable(),
}) satisfies z.ZodType<FollowedFeed>;
const texts = z.array(z.string());
const poll = feed.extend({
  created: texts,
  revised: texts,
  approved: texts,
  warnings: texts,
}) satisfies z.ZodType<FeedPoll>;

export function feedRoutes(api: Routes, { feeds, pool, tokensApprove }: WebContext): void {
  const config = { access: 'draft' } as const;
  const follower = (caller: Caller): Follower => ({
    actor: caller.actor,
    requireRight: () => requireScope(caller, 'approve'),
  });

  async function refuseOnHold(): Promise<void> {
    if (await readHold(pool)) throw new Refusal('wrong_status', `${HOLD.reason} ${HOLD.nextStep}`);
  }

  api.get(
    '/api/feeds',
    {
      config: { access: 'read' },
      schema: {
        summary: 'List the followed feeds, each with its last result',
        response: { 200: z.array(feed), ...refusals },
      },
    },
    () => feeds.list(),
  );

  api.post(
    '/api/feeds',
    {
      config,
      schema: {
        summary: 'Follow a feed, or change how it is followed. A standing approval needs the approve scope',
        body: z.strictObject({
          url,
          auto: z.boolean().optional(),
          to: to.optional(),
          backfill: z.int().min(0).optional(),
        }),
        response: { 200: poll, ...refusals },
      },
    },
    async ({ body, caller }) => {
      if (body.auto) requireScope(caller, 'approve');
      if (body.auto && !tokensApprove) {
        throw new Refusal(
          'forbidden',
          'SYND_TOKENS_APPROVE is off, so no token can give a standing approval. Follow the feed without --auto, and approve each draft by its review link.',
        );
      }
      await refuseOnHold();
      return feeds.follow(body.url, body, follower(caller));
    },
  );

  api.post(
    '/api/feeds/check',
    {
      config,
      schema: {
        summary: 'Poll one feed or all of them now, and wait for the result',
        querystring: z.strictObject({ url: url.optional() }),
        response: { 200: z.array(poll), ...refusals },
      },
    },
    async ({ query }) => {
      await refuseOnHold();
      return feeds.check(query);
    },
  );

  api.delete(
    '/api/feeds',
    {
      config: { access: 'approve' },
      schema: {
        summary: 'Stop following a feed. Its posts stay',
        querystring: z.strictObject({ url }),
        response: { 200: feed, ...refusals },
      },
    },
    ({ query }) => feeds.unfollow(query.url),
  );
}
