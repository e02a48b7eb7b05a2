import type { Actor } from '../client/types.js';
import type { Migrations } from '../events/migrate.js';
import type { Queryable } from '../events/transaction.js';
import type { Item } from './items.js';
import type { Sighting } from './match-items.js';

export const feedMigrations: Migrations = {
  component: 'feeds',
  steps: [
    // 1. Items outlive their feed, so that following it again repeats nothing.
    `CREATE TABLE synd.feeds (url text PRIMARY KEY, state jsonb NOT NULL);
     CREATE TABLE synd.feed_items (
       feed text NOT NULL,
       key text NOT NULL,
       marks jsonb NOT NULL,
       page text,
       seen_at timestamptz NOT NULL,
       owed jsonb,
       position integer NOT NULL,
       PRIMARY KEY (key, feed)
     );
     CREATE INDEX ON synd.feed_items (feed) WHERE owed IS NOT NULL`,
  ],
};

export interface Validators {
  readonly etag?: string;
  readonly lastModified?: string;
}

/** Times are ISO 8601. */
export interface FeedRow {
  readonly url: string;
  /** What the owner typed, which may be a page that names the feed. */
  readonly givenUrl: string;
  readonly title: string;
  readonly to: readonly string[] | 'all';
  /** Who gave the standing approval. */
  readonly autoBy: Actor | null;
  /** The server has SYND_TOKENS_APPROVE off, which a worker on another machine cannot see for itself. */
  readonly isAutoBarred?: boolean;
  readonly followedAt: string;
  readonly firstDates: { readonly oldest: string; readonly newest: string } | null;
  /** The instance that last read it, which is another one after a restore. */
  readonly readBy: string;
  readonly validators: Validators;
  readonly checkedAt: string;
  readonly result: string;
  readonly retryAt: string | null;
  readonly failure: { error: string; since: string; count: number; toldVia: string[] } | null;
}

export interface ItemRow extends Sighting {
  /** The address of the item's post, if this feed made that or has taken over revising it. */
  readonly page: string | null;
  readonly seenAt: string;
}

/** A post or a revision that has yet to be made. */
export interface Owed {
  readonly item: Item;
  readonly isNew: boolean;
  /** The feed came from a host in SYND_FETCH_ALLOW, so its images may too. */
  readonly isTrusted: boolean;
  isAuto: boolean;
}

export async function listFeeds(db: Queryable, url?: string): Promise<FeedRow[]> {
  const { rows } = await db.query<{ state: FeedRow }>(
    'SELECT state FROM synd.feeds WHERE $1::text IS NULL OR url = $1 ORDER BY url',
    [url],
  );
  return rows.map(({ state }) => state);
}

export async function hasFeeds(db: Queryable): Promise<boolean> {
  return Boolean((await db.query('SELECT FROM synd.feeds LIMIT 1')).rowCount);
}

/** Stores only the fields given. */
export async function saveFeed(db: Queryable, url: string, fields: Partial<FeedRow>): Promise<FeedRow> {
  const { rows } = await db.query<{ state: FeedRow }>(
    'INSERT INTO synd.feeds VALUES ($1, $2) ON CONFLICT (url) DO UPDATE SET state = feeds.state || $2 RETURNING state',
    [url, JSON.stringify(fields)],
  );
  return rows[0]?.state as FeedRow;
}

export async function barAuto(db: Queryable, isAutoBarred: boolean): Promise<void> {
  await db.query('UPDATE synd.feeds SET state = state || $1', [JSON.stringify({ isAutoBarred })]);
}

export async function deleteFeed(db: Queryable, url: string): Promise<void> {
  await db.query(
    `WITH gone AS (DELETE FROM synd.feeds WHERE url = $1)
     UPDATE synd.feed_items SET owed = NULL, page = CASE WHEN owed->'isNew' = 'false' THEN page END
     WHERE feed = $1 AND owed IS NOT NULL`,
    [url],
  );
}

export async function listItems(db: Queryable): Promise<ItemRow[]> {
  const { rows } = await db.query<Omit<ItemRow, 'seenAt'> & { seenAt: Date }>(
    'SELECT feed, key, marks, page, seen_at AS "seenAt" FROM synd.feed_items ORDER BY seen_at DESC, position DESC',
  );
  return rows.map((row) => ({ ...row, seenAt: row.seenAt.toISOString() }));
}

/** A post that is still owed stays a new one, with its first verdict on approval, whatever its text has become. */
export async function saveItems(db: Queryable, rows: readonly (ItemRow & { owed?: Owed })[]): Promise<void> {
  await db.query(
    `INSERT INTO synd.feed_items AS earlier
     SELECT * FROM jsonb_to_recordset($1) AS given
       (feed text, key text, marks jsonb, page text, "seenAt" timestamptz, owed jsonb, position integer)
     ON CONFLICT (key, feed) DO UPDATE SET marks = excluded.marks, page = excluded.page, position = excluded.position,
       owed = coalesce(excluded.owed || (earlier.owed - 'item'), excluded.owed, earlier.owed)`,
    [JSON.stringify(rows.map((row, position) => ({ ...row, position })))],
  );
}

export async function owedKeys(db: Queryable, feed: string): Promise<string[]> {
  const { rows } = await db.query<{ key: string }>(
    'SELECT key FROM synd.feed_items WHERE feed = $1 AND owed IS NOT NULL ORDER BY position',
    [feed],
  );
  return rows.map(({ key }) => key);
}

export async function readOwed(db: Queryable, feed: string, key: string): Promise<Owed | undefined> {
  const { rows } = await db.query<{ owed: Owed | null }>(
    'SELECT owed FROM synd.feed_items WHERE key = $1 AND feed = $2',
    [key, feed],
  );
  return rows[0]?.owed ?? undefined;
}

export async function settleItem(db: Queryable, feed: string, key: string): Promise<void> {
  await db.query('UPDATE synd.feed_items SET owed = NULL WHERE key = $1 AND feed = $2', [key, feed]);
}

export async function withholdAuto(db: Queryable, feed: string): Promise<void> {
  await db.query(`UPDATE synd.feed_items SET owed = owed || '{"isAuto": false}' WHERE feed = $1 AND owed IS NOT NULL`, [
    feed,
  ]);
}
