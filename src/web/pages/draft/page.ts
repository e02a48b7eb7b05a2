import type { FastifyReply, FastifyRequest } from 'fastify';
import type { AssistantResult } from '../../../assistant/index.js';
import { Refusal } from '../../../base/errors.js';
import { listNames } from '../../../client/names.js';
import type { Media } from '../../../media/image.js';
import { RESPONSE_LABELS } from '../../../posts/model/content.js';
import { awaitsReview, hasAddress, type Post } from '../../../posts/model/post.js';
import { otherWriters } from '../../../posts/model/writers.js';
import { destinations } from '../../../posts/rules/approval.js';
import type { WebContext } from '../../context.js';
import { changesOf, type Fields, fieldsOf, textIn, tokenOf } from '../form.js';
import { render } from '../render.js';
import { previewOf } from './preview.js';
import { changeSince } from './revisions.js';

export interface DraftLinks {
  readonly token: string;
  /** An address under the draft's, with the token that the request came with. */
  draftUrl(path?: string, query?: Record<string, string>): string;
  mediaUrl(image: Media): string;
}

/** What came of asking the assistant. */
export interface Assisted extends Omit<AssistantResult, 'post'> {
  readonly instruction: string;
  /** Someone has saved a revision since. */
  readonly overtaken?: boolean;
}

export interface DraftState {
  readonly assisted?: Assisted;
  /** What the owner typed and is not saved. */
  readonly typed?: Fields;
  readonly refusal?: string;
  /** The revision that was on screen, if a newer one has been saved since. */
  readonly conflictWith?: number;
  readonly saved?: boolean;
  /** Approval was held back, since saving fetched a card that was not on screen. */
  readonly hasNewCard?: boolean;
}

export function draftLinks(request: FastifyRequest, post: Post): DraftLinks {
  const token = tokenOf(request);
  function draftUrl(path = '', query: Record<string, string> = {}): string {
    const search = String(new URLSearchParams({ ...(token && { token }), ...query }));
    return `/drafts/${post.id}${path}${search && `?${search}`}`;
  }
  return { token, draftUrl, mediaUrl: ({ hash }) => draftUrl(`/media/${hash}`) };
}

/** The post as it would be if the owner's unsaved changes were saved. */
export async function withTyping({ posts }: WebContext, post: Post, typed: Fields): Promise<Post> {
  if (Object.keys(typed).length === 0) return post;
  return { ...post, ...(await posts.tryOut(post, changesOf(typed, post))) };
}

export async function showDraft(
  context: WebContext,
  reply: FastifyReply,
  post: Post,
  { typed = {}, refusal, conflictWith, saved, hasNewCard, assisted }: DraftState,
): Promise<FastifyReply> {
  const shown = await withTyping(context, post, typed).catch((error: unknown) => {
    if (error instanceof Refusal) return post;
    throw error;
  });
  const [preview, change] = await Promise.all([
    previewOf(context, shown, post),
    changeSince(context, post, reply.request.caller.actor, conflictWith ?? assisted?.since),
  ]);
  const connected = (await context.networks.connected()).map(({ platform }) => platform.name);
  const ticked = destinations(post, post.content, connected).sort().join();
  const model = post.status === 'draft' ? context.llm?.model : undefined;
  return render(reply, 'draft', {
    title: headingOf(post),
    width: 'wide',
    styles: ['review.css', 'copies.css', ...(model ? ['assist.css'] : [])],
    scripts: ['review.js', ...(model ? ['assist.js'] : [])],
    ...draftLinks(reply.request, post),
    author: reply.request.caller.actor.name,
    post,
    responseLabel: post.content.response && RESPONSE_LABELS[post.content.response.type],
    others: listNames(otherWriters(post, reply.request.caller.actor)),
    waits: awaitsReview(post),
    mayBecomeArticle: post.content.kind === 'short' && !hasAddress(post),
    fields: { ...fieldsOf(post.content), ...typed },
    typed,
    ticked,
    unsaved: Object.keys(typed).length > 0,
    conflict: conflictWith !== undefined,
    preview,
    change,
    refusal,
    saved,
    hasNewCard,
    model,
    assisted,
    instruction: assisted?.error ? assisted.instruction : (textIn(reply.request.body, 'instruction') ?? ''),
  });
}

function headingOf(post: Post): string {
  if (post.status === 'deleted') return 'This post was deleted';
  if (!awaitsReview(post)) return 'Edit post';
  return post.approved ? 'Review edit' : 'Review draft';
}
