import type { Queryable } from '../events/transaction.js';
import { pathOnSite } from '../posts/store/post-at.js';
import type { Item } from './items.js';

/** Leaves out synd's own posts and their copies, which would otherwise go round for ever. */
export async function withoutOwn(db: Queryable, baseUrl: string, items: readonly Item[]): Promise<Item[]> {
  const pathOf = (url: string): string | undefined => pathOnSite(baseUrl, url)?.toLowerCase();
  const candidates = items.map((item) => ({
    item,
    path: pathOf(item.url),
    // A generator may write its feed with another domain than the one that synd knows.
    movedPath: item.url && pathOf(new URL(baseUrl).origin + new URL(item.url).pathname),
    // Bluesky's feeds have a copy's id as the item's, and Mastodon's at the end of its address.
    copyId: item.marks.id.startsWith('at://') ? item.marks.id : /\/@[^/]+\/(\d+)$/.exec(item.url)?.[1],
  }));
  const pages = await db.query<{ path: string; title: string }>(
    `SELECT path, state#>>'{content,title}' AS title FROM synd.posts WHERE path = ANY($1) AND status <> 'draft'`,
    [candidates.flatMap(({ movedPath }) => movedPath || [])],
  );
  const copies = await db.query<{ id: string }>(
    'SELECT remote_id AS id FROM synd.remote_messages WHERE remote_id = ANY($1)',
    [candidates.flatMap(({ copyId }) => copyId ?? [])],
  );
  const titles = new Map<string | undefined, string>(pages.rows.map(({ path, title }) => [path, title]));
  const copyIds = new Set<string | undefined>(copies.rows.map(({ id }) => id));
  return candidates.flatMap(({ item, path, movedPath, copyId }) => {
    const isPage = titles.has(path) || (item.title !== '' && titles.get(movedPath) === item.title);
    return item.marks.id.startsWith('synd:post:') || isPage || copyIds.has(copyId) ? [] : item;
  });
}
