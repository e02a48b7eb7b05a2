import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../client/types.js';
import type { Content } from './content.js';
import { Refusal } from './errors.js';
import {
  approved,
  type CopyTarget,
  deleted,
  editDiscarded,
  noticeRequested,
  type PostEvent,
  retried,
  revised,
} from './events.js';
import { standingNotices } from './evolve-notices.js';
import { awaitsReview, copyNeeds, type Post } from './post.js';

// What a person or a program may ask of a post. Repeating a command yields no events.

export const shortId = (id: string): string => id.slice(0, 8);

export function revise(post: Post, command: { content: Content; slug: string; basedOn?: number }): PostEvent[] {
  refuseDeleted(post);
  if (command.basedOn !== undefined) refuseStale(post, command.basedOn);
  if (isDeepStrictEqual(command.content, post.content)) return [];
  const slug = post.publishedAt ? post.slug : command.slug;
  return [revised({ revision: post.lastRevision + 1, content: command.content, slug })];
}

/** `networks` are those connected now. They count at the first approval only: an edit goes where the post went. */
export function approve(
  post: Post,
  command: { revision?: number; by: Actor; networks: readonly CopyTarget[] },
): PostEvent[] {
  refuseDeleted(post);
  if (command.revision !== undefined) refuseStale(post, command.revision);
  if (post.approved?.revision === post.revision) return [];
  if (command.revision === undefined && !isDeepStrictEqual(command.by, post.revisedBy)) {
    throw new Refusal(
      'revision_required',
      `Revision ${post.revision} was written by ${post.revisedBy.name}. Read it, then approve it by number: synd approve ${shortId(post.id)} --revision ${post.revision}`,
    );
  }
  const copies = post.approved ? command.networks.filter((target) => failedUnsent(post, target)) : command.networks;
  return [approved({ revision: post.revision, copies })];
}

/** Turns down the revision that waits: a draft is deleted, and an edit gives way to what was approved. */
export function discard(post: Post, command: { revision?: number }): PostEvent[] {
  if (post.status === 'deleted') return [];
  if (command.revision !== undefined) refuseStale(post, command.revision);
  if (!awaitsReview(post)) {
    throw new Refusal(
      'wrong_status',
      `Revision ${post.revision} is approved already. To take the post down: synd delete ${shortId(post.id)}`,
    );
  }
  return [post.approved ? editDiscarded({ revision: post.revision }) : deleted({})];
}

export function requestNotice(post: Post): PostEvent[] {
  if (standingNotices(post, '').length > 0) return [noticeRequested({})];
  refuseDeleted(post);
  throw new Refusal(
    'wrong_status',
    `Post ${shortId(post.id)} is on its way out. You will be told when it is published.`,
  );
}

export function remove(post: Post): PostEvent[] {
  return post.status === 'deleted' ? [] : [deleted({})];
}

/** Starts steps in trouble afresh: all of them, or `only` one, which may be a network that the post has not gone to. */
export function retry(post: Post, command: { only?: string; networks: readonly CopyTarget[] }): PostEvent[] {
  const { only, networks } = command;
  const steps = Object.keys(post.troubles).filter((step) => only === undefined || step === only);
  if (!post.approved && steps.every((step) => step === 'notice') && only !== 'notice') {
    refuseDeleted(post);
    throw new Refusal(
      'wrong_status',
      `Post ${shortId(post.id)} is a draft, and nothing goes out unapproved. Run: synd approve ${shortId(post.id)}`,
    );
  }
  const isNew = (target: CopyTarget): boolean => target.platform === only && !post.copies[only]?.key;
  if (networks.some(isNew) && steps.length === 0) refuseDeleted(post);
  const copies = networks.filter(
    (target) =>
      (steps.includes(target.platform) && failedUnsent(post, target)) || (isNew(target) && post.status !== 'deleted'),
  );
  return steps.length + copies.length === 0 ? [] : [retried({ steps, copies })];
}

// Such a copy gets a new key, since some servers answer a used key with its old error.
function failedUnsent(post: Post, { platform }: CopyTarget): boolean {
  const copy = post.copies[platform];
  return copy?.out === null && copyNeeds(copy) === 'sending' && post.troubles[platform]?.stopped === true;
}

function refuseDeleted(post: Post): void {
  if (post.status === 'deleted') {
    throw new Refusal('wrong_status', `Post ${shortId(post.id)} was deleted. Write it again with: synd post`);
  }
}

function refuseStale(post: Post, revision: number): void {
  if (revision !== post.revision) {
    throw new Refusal(
      'stale_revision',
      `Post ${shortId(post.id)} is at revision ${post.revision}, by ${post.revisedBy.name}, not ${revision}. Read it first: synd show ${shortId(post.id)}`,
    );
  }
}
