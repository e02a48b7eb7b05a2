import type { Queryable } from '../../events/transaction.js';
import { isExternal } from '../model/address.js';
import type { Content } from '../model/content.js';
import { type PostEvent, placed } from '../model/events.js';
import type { Post } from '../model/post.js';
import { slugFor } from '../rules/slug.js';
import { freePath } from './queries.js';
import { contentView } from './reading.js';

/** Where the owner's generator keeps posts, and builds their pages. */
export interface Layout {
  readonly generator: string;
  readonly label: string;
  /** Whether a file can name any address for its page. */
  readonly forcesAddress: boolean;
  locate(slug: string, time: string, standalone: boolean): { file: string; path: string };
  isTaken(file: string, postId: string): Promise<boolean>;
  /** What the generator's page will not show as it was written. */
  warnings(content: Content): Promise<string[]>;
}

const readSlug = contentView('posts/rules/slug.js', slugFor);

export const hasFileIn = ({ placement }: Post, { generator }: Layout): boolean => placement?.generator === generator;

/** The first file and address for the content that no other post has. `after` is a slug that proved to be taken. */
export async function freePlace(
  db: Queryable,
  layout: Layout,
  { id, content }: Pick<Post, 'id' | 'content'>,
  time: string,
  { wish, after }: { wish?: string; after?: string } = {},
): Promise<{ slug: string; file: string; path: string }> {
  const stem = wish ?? (await readSlug(content));
  let number = after?.startsWith(stem) ? (Number(after.slice(stem.length + 1)) || 1) + 1 : 1;
  for (; ; number++) {
    const slug = number === 1 ? stem : `${stem}-${number}`;
    const { file, path } = layout.locate(slug, time, content.standalone);
    const free = await freePath(db, path, id);
    if (free === path && !(await layout.isTaken(file, id))) return { slug, file, path };
    // Many notes may share a slug, and their numbers need not be tried one by one.
    if (number === 1 && free !== path) number = Number(/-(\d+)(\/|\.html?)$/.exec(free)?.[1] ?? 2) - 1;
  }
}

/** Gives the post its file and address for publication at `time`. With `isTaken`, it needs others than it has. */
export async function place(
  db: Queryable,
  layout: Layout,
  post: Post,
  time: string,
  { isTaken = false } = {},
): Promise<PostEvent> {
  const { content } = post.approved ?? post;
  const slug = post.placement?.slug;
  const found = await freePlace(db, layout, { id: post.id, content }, time, isTaken ? { after: slug } : { wish: slug });
  const keepsAddress = post.site.pushed > 0 && layout.forcesAddress;
  return placed({ ...found, generator: layout.generator, ...(keepsAddress && { path: post.path }) });
}

/** Adds the post's place to events that set or reach its time of publication. It may move until then, and never after. */
export async function withPlace(
  db: Queryable,
  layout: Layout | undefined,
  post: Post,
  events: PostEvent[],
): Promise<PostEvent[]> {
  const [first] = events;
  if (!layout || !first || post.publishedAt !== null || isExternal(post)) return events;
  const time = ('dueAt' in first.data ? first.data.dueAt : post.dueAt) ?? new Date().toISOString();
  return [...events, await place(db, layout, post, time)];
}
