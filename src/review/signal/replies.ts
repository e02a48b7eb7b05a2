import { Refusal, StepError } from '../../base/errors.js';
import type { Actor } from '../../client/types.js';
import { awaitsReview } from '../../posts/model/post.js';
import { shortId } from '../../posts/rules/commands.js';
import type { PostStore } from '../../posts/store/index.js';
import type { ReviewLinks } from '../link.js';
import { createSendOnce, type SendOnce } from '../send-once.js';
import type { SignalReply } from './envelope.js';
import { reviewLock, type SignalParts } from './notifier.js';
import type { HandledReply, OpenReply, Shown } from './store.js';

export interface ReplyParts extends SignalParts {
  readonly posts: PostStore;
  readonly reviewLinks: ReviewLinks;
}

const OWNER: Actor = { type: 'owner', name: 'Signal' };

const LONGEST_PAUSE_MS = 600_000;

/** Makes the function that acts on stored replies and answers them. One that fails stays open, and holds up no other. */
export function replySettler(parts: ReplyParts): (signal: AbortSignal) => Promise<void> {
  let pauseMs = 0;
  let quietUntil = 0;
  const sendOnce = createSendOnce<number>();

  // Signal limits an account that keeps on sending, so answers back off. Verdicts do not wait for them.
  async function answerWithBackOff(reply: OpenReply, signal: AbortSignal): Promise<void> {
    try {
      await answer(parts, reply, signal, sendOnce);
      pauseMs = 0;
    } catch (error) {
      pauseMs = Math.min(pauseMs * 2 || 1000, LONGEST_PAUSE_MS);
      quietUntil = Date.now() + Math.max(pauseMs, (error instanceof StepError && error.retryAfterMs) || 0);
      throw error;
    }
  }

  return async (signal) => {
    const faults: unknown[] = [];
    const note = (error: unknown): void => void faults.push(error);
    for (const reply of await parts.signalStore.openReplies()) {
      if (reply.answer === null) await decide(parts, reply, signal).catch(note);
    }
    const decided = Date.now() < quietUntil ? [] : await parts.signalStore.openReplies();
    for (const reply of decided) {
      if (reply.answer !== null) await answerWithBackOff(reply, signal).catch(note);
    }
    if (faults.length > 0) throw faults[0];
  };
}

async function decide(parts: ReplyParts, reply: OpenReply, signal: AbortSignal): Promise<void> {
  const { signalStore } = parts;
  // A quick reply can overtake the record of the message that it points to.
  const shown =
    (await signalStore.targetOf(reply)) ?? (await parts.withLock(reviewLock, () => signalStore.targetOf(reply)));
  if (!shown || !(await isFromOwner(parts, reply, signal))) return signalStore.finish(reply);
  await signalStore.decide(reply, await act(parts, reply.verdict, shown));
}

async function answer(
  parts: ReplyParts,
  reply: OpenReply,
  signal: AbortSignal,
  sendOnce: SendOnce<number>,
): Promise<void> {
  const link = reply.linkPostId ? `\n${parts.reviewLinks.linkTo(await parts.posts.get(reply.linkPostId))}` : '';
  await sendOnce(
    `${reply.source}/${reply.sentAt}`,
    () => parts.api.send({ text: `${reply.answer}${link}` }, signal),
    async (sentAt) => {
      await parts.signalStore.recordSent(sentAt);
      await parts.signalStore.finish(reply);
    },
  );
}

async function isFromOwner({ settings, api }: ReplyParts, reply: SignalReply, signal: AbortSignal): Promise<boolean> {
  const { recipient } = settings;
  if (!recipient.startsWith('+')) return reply.source === recipient;
  // Signal leaves out the number of someone who hides it.
  return reply.sourceNumber ? reply.sourceNumber === recipient : reply.source === (await api.uuidOf(recipient, signal));
}

async function act(parts: ReplyParts, verdict: SignalReply['verdict'], shown: Shown): Promise<HandledReply> {
  const { postId, revision } = shown;
  const id = shortId(postId);
  const said = (answer: string): HandledReply => ({ answer, linkPostId: null });
  const declined = (why: string): HandledReply => ({
    answer: `Not ${verdict === 'approve' ? 'approved' : 'rejected'}: ${why}. Review it here:`,
    linkPostId: postId,
  });

  const post = await parts.posts.get(postId);
  if (post.status === 'deleted') return said(`Post ${id} is deleted, and nothing of it will go out.`);
  if (post.revision !== revision)
    return declined(`that message showed revision ${revision}, and post ${id} is now at revision ${post.revision}`);
  if (!awaitsReview(post))
    return said(`Revision ${revision} of post ${id} is approved already. To take it down: synd delete ${id}`);
  if (!shown.showedAll) return declined(`that message did not show all of post ${id}`);
  if (verdict === 'approve' && (await parts.destinationsOf(post)).some((place) => !shown.destinations.includes(place)))
    return declined(`post ${id} would now go somewhere that the message did not name`);

  try {
    await (verdict === 'approve'
      ? parts.posts.approve(postId, { revision }, OWNER)
      : parts.posts.discard(postId, { revision }, OWNER));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return declined(error.code === 'stale_revision' ? `post ${id} changed just now` : error.message.replace(/\.$/, ''));
  }
  if (verdict === 'approve')
    return said(`Approved revision ${revision} of post ${id}. The links follow once it is out.`);
  return said(
    `Rejected revision ${revision} of post ${id}. ${post.approved ? 'The approved text stays.' : 'The draft is deleted.'}`,
  );
}
