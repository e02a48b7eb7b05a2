import { ApplicationFailure } from '@temporalio/activity';
import type { Pool } from 'pg';
import { FetchError } from '../indieweb/guard/index.js';
import { beginTry, finish, type QueuedRequest } from '../indieweb/webmention/queue.js';
import { readSource } from '../indieweb/webmention/read-source.js';
import { isPassing } from '../indieweb/webmention/send.js';
import { shownRevision } from '../posts/post.js';
import { beating } from './attempt.js';
import type { ActivityContext } from './context.js';

/** All that a history learns of a request. */
type Verdict = 'stored' | 'no_link' | 'refused' | 'unreachable' | 'done_already';

export interface ReceivingActivities {
  verifyWebmention(input: { requestId: string }): Promise<Verdict>;
}

// With the workflow's back-off, about an hour.
const MOST_TRIES = 12;

export function receivingActivities(context: ActivityContext & { readonly pool: Pool }): ReceivingActivities {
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

async function verify(
  { fetchPublic, responses, log, stopping }: ActivityContext,
  { postId, key, source, target }: QueuedRequest,
): Promise<Verdict> {
  const answer = await fetchPublic(source, {
    headers: { accept: 'text/html, application/xhtml+xml, text/plain;q=0.5, application/json;q=0.5' },
    signal: stopping,
  }).catch((error: unknown) => (error instanceof FetchError ? error : Promise.reject(error)));
  if (answer instanceof FetchError) return answer.permanent ? 'refused' : 'unreachable';
  if (isPassing(answer.status)) return 'unreachable';
  // A wall against robots says nothing of the link.
  if (!answer.ok && answer.status !== 404 && answer.status !== 410) return 'refused';

  const mention = answer.ok ? readSource(target, answer) : null;
  if (!mention) {
    await responses.remove('webmention', key);
    return 'no_link';
  }
  if (!shownRevision(await log.get(postId))) return 'refused';
  await responses.upsert({ postId, source: 'webmention', key, ...mention });
  return 'stored';
}
