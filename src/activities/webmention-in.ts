import { ApplicationFailure } from '@temporalio/activity';
import type { Pool } from 'pg';
import { dropMention, saveMention } from '../indieweb/feedback/mentions.js';
import { changing } from '../indieweb/feedback/pushes.js';
import { noteUnverified } from '../indieweb/feedback/unverified.js';
import { beginTry, enqueue, finish, type QueuedRequest } from '../indieweb/webmention/queue.js';
import { verifySource } from '../indieweb/webmention/verify.js';
import { shownRevision } from '../posts/model/post.js';
import { beating } from './attempt.js';
import type { ActivityContext } from './context.js';

/** All that a history learns of a request. */
type Verdict = 'stored' | 'no_link' | 'refused' | 'unreachable' | 'done_already';

type ReceivingParts = ActivityContext & { readonly pool: Pool };

export interface ReceivingActivities {
  verifyWebmention(input: { requestId: string }): Promise<Verdict>;
}

// With the workflow's back-off, about an hour.
const MOST_TRIES = 12;

export function receivingActivities(context: ReceivingParts): ReceivingActivities {
  return {
    verifyWebmention: ({ requestId }) =>
      beating(async () => {
        const request = await beginTry(context.pool, requestId);
        if (!request) return 'done_already';
        const verdict = await verify(context, request);
        if (verdict === 'unreachable' && request.tries < MOST_TRIES) {
          throw ApplicationFailure.retryable('The source does not answer.', 'PassingFault');
        }
        if (await finish(context.pool, request)) return verdict;
        throw ApplicationFailure.retryable('The Webmention came again meanwhile.', 'Repeated');
      }),
  };
}

async function verify({ fetchPublic, pool, log, stopping }: ReceivingParts, request: QueuedRequest): Promise<Verdict> {
  const { mention, absence, reason = null, mayPass } = await verifySource(fetchPublic, request, stopping);
  if (mayPass && request.tries < MOST_TRIES) return 'unreachable';
  if (mention && !shownRevision(await log.get(request.postId))) return 'refused';
  const doubtful = await changing(pool, async (db) => {
    await noteUnverified(db, request, reason);
    if (mention) await saveMention(db, request, mention);
    return absence ? dropMention(db, request, absence) : [];
  });
  for (const each of doubtful) await enqueue(pool, each);
  if (reason) return mayPass ? 'unreachable' : 'refused';
  return mention ? 'stored' : 'no_link';
}
