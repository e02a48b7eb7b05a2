import type { FastifyReply } from 'fastify';
import { awaitsReview, type Post } from '../../../posts/model/post.js';
import { historyOf, viewOf } from '../../../posts/views/post-view.js';
import type { WebContext } from '../../context.js';
import { readExcerpt } from '../excerpt.js';
import { render } from '../render.js';
import { statusLabelOf } from '../status-label.js';

const REFRESH_SECONDS = 3;
const DUE_SOON_MS = 60_000;

interface Progress {
  readonly excerpt: string;
  /** Nothing is about to change, so the page need not poll for progress. */
  readonly settled: boolean;
  readonly [name: string]: unknown;
}

export async function progressOf({ posts, view }: WebContext, id: string): Promise<Progress> {
  const post = await posts.get(id);
  const { steps, settled, workflowUrl, copies, dueAt, status } = viewOf(post, view);
  return {
    id: post.id,
    status,
    statusLabel: statusLabelOf(post, steps),
    excerpt: await nameOf(post),
    waits: awaitsReview(post),
    steps,
    outdated: copies.flatMap(({ platform, outdated }) => (outdated ? platform : [])),
    dueAt,
    settled: settled || (dueAt !== null && Date.parse(dueAt) - Date.now() > DUE_SOON_MS),
    workflowUrl,
    history: historyOf(await posts.history(post.id), view.labelOf),
  };
}

/** `refused` is a change of the scheduled time that was turned down, with the time as it was typed. */
export async function showPost(
  context: WebContext,
  reply: FastifyReply,
  id: string,
  refused?: { at: string; reason: string },
): Promise<FastifyReply> {
  const progress = await progressOf(context, id);
  return render(reply, 'post', {
    title: progress.excerpt,
    styles: ['posts.css'],
    scripts: ['follow.js'],
    refreshSeconds: progress.settled || refused ? null : REFRESH_SECONDS,
    fields: { at: refused?.at ?? '' },
    refusal: refused?.reason,
    ...progress,
  });
}

export function nameOf(post: Post): Promise<string> {
  return readExcerpt((post.approved ?? post).content);
}
