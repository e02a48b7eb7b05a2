import type { Content } from '../../posts/content.js';
import { actorOf, type LoggedEvent } from '../../posts/evolve.js';
import type { Post, Revision } from '../../posts/post.js';
import type { WebContext } from '../context.js';
import { diffContent, type FieldDiff } from './diff.js';

export interface Change {
  readonly since: number;
  readonly authors: string;
  readonly fields: FieldDiff[];
}

/** What a revision said, or the latest when the post has no such revision. */
export async function contentAt({ posts }: WebContext, post: Post, revision: number | undefined): Promise<Content> {
  if (revision === undefined || revision === post.revision) return post.content;
  const all = revisionsIn(await posts.history(post.id));
  return all.find((each) => each.revision === revision)?.content ?? post.content;
}

/** What changed since a revision: by default the approved one, or for a draft the one before. */
export async function changeSince({ posts }: WebContext, post: Post, revision?: number): Promise<Change | null> {
  const since = revision ?? post.approved?.revision ?? post.revision - 1;
  if (since < 1 || since === post.revision) return null;
  const all = revisionsIn(await posts.history(post.id));
  const before = all.find((each) => each.revision === since);
  if (!before) return null;
  const later = all.filter((each) => each.revision > since && each.revision <= post.revision && !each.discarded);
  const names = new Set(later.map(({ revisedBy }) => revisedBy.name));
  return {
    since,
    authors: new Intl.ListFormat('en').format(names),
    fields: diffContent(before.content, post.content),
  };
}

function revisionsIn(events: readonly LoggedEvent[]): (Revision & { discarded: boolean })[] {
  const all: (Revision & { discarded: boolean })[] = [];
  let approved = 0;
  for (const event of events) {
    if (event.type === 'post.created' || event.type === 'post.revised') {
      const revision = event.type === 'post.revised' ? event.data.revision : 1;
      const { content } = event.data;
      all.push({ revision, content, revisedAt: event.occurredAt, revisedBy: actorOf(event), discarded: false });
    }
    if (event.type === 'post.approved') approved = event.data.revision;
    if (event.type === 'post.edit_discarded') for (const each of all) each.discarded ||= each.revision > approved;
  }
  return all;
}
