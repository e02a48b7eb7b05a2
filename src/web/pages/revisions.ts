import { isDeepStrictEqual } from 'node:util';
import { listNames } from '../../client/names.js';
import type { Actor } from '../../client/types.js';
import type { Content } from '../../posts/content.js';
import { actorOf, type LoggedEvent } from '../../posts/evolve.js';
import type { Post } from '../../posts/post.js';
import type { WebContext } from '../context.js';
import { diffContent, type FieldDiff } from './diff.js';

export interface Change {
  readonly since: number;
  readonly authors: string;
  readonly fields: FieldDiff[];
}

interface PastRevision {
  readonly revision: number;
  readonly content: Content;
  readonly by: Actor;
  approved: boolean;
  discarded: boolean;
}

/** What a revision said, or the latest when the post has no such revision. */
export async function contentAt({ posts }: WebContext, post: Post, revision: number | undefined): Promise<Content> {
  if (revision === undefined || revision === post.revision) return post.content;
  const all = revisionsIn(await posts.history(post.id));
  return all.find((each) => each.revision === revision)?.content ?? post.content;
}

/**
 * What changed since a revision, by default the approved one. In a draft the default goes back past every change
 * that `reader` did not make. The first revision has nothing to be compared with, and the editor shows all of it.
 */
export async function changeSince(
  { posts }: WebContext,
  post: Post,
  reader: Actor,
  revision?: number,
): Promise<Change | null> {
  if (post.revision === 1) return null;
  const all = revisionsIn(await posts.history(post.id));
  const kept = all.filter((each) => !each.discarded && each.revision <= post.revision);
  const waiting = kept.slice(kept.findLastIndex(({ approved }) => approved) + 1);
  const unread = waiting.find(({ by }) => !isDeepStrictEqual(by, reader))?.revision ?? post.revision;
  const since = revision ?? post.approved?.revision ?? kept.findLast((each) => each.revision < unread)?.revision ?? 1;
  const before = all.find((each) => each.revision === since);
  if (!before || since === post.revision) return null;
  return {
    since,
    authors: listNames(kept.filter((each) => each.revision > since).map(({ by }) => by)),
    fields: diffContent(before.content, post.content),
  };
}

function revisionsIn(events: readonly LoggedEvent[]): PastRevision[] {
  const all: PastRevision[] = [];
  for (const event of events) {
    const { type, data } = event;
    const add = (revision: number, content: Content | undefined, approved = false): void => {
      if (content) all.push({ revision, content, by: actorOf(event), approved, discarded: false });
    };
    if (type === 'post.created') add(1, data.content);
    if (type === 'post.imported') add(1, data.content, data.publishedAt !== null);
    if (type === 'post.revised' || type === 'post.withdrawn') add(data.revision, data.content);
    if (type === 'post.restored') add(data.revision, all.findLast(({ discarded }) => !discarded)?.content);
    if (type === 'post.approved') for (const each of all) each.approved ||= each.revision === data.revision;
    if (type === 'post.edit_discarded') {
      for (const each of all.slice(all.findLastIndex(({ approved }) => approved) + 1)) each.discarded = true;
    }
  }
  return all;
}
