import { createHash } from 'node:crypto';
import type { Queryable } from '../events/transaction.js';
import type { SiteSnapshot } from '../posts/ports.js';
import { HOME } from './lists.js';
import type { Catalogue } from './parts.js';
import type { Entry } from './render/index.js';

/** For reading once the slots are up to date. With `everyEntry`, by post id, a list takes one query and not one a page. */
export function storedCatalogue(
  db: Queryable,
  getPosts: SiteSnapshot['get'],
  everyEntry?: ReadonlyMap<string, Entry>,
): Catalogue {
  const knownSlots = new Map<string, { page: number; label: string; entry: Entry }[]>();
  const knownPages = new Map<string, number[]>();
  return {
    async pages(list) {
      const pages = knownPages.get(list) ?? (await pagesOf(db, list));
      knownPages.set(list, pages);
      return pages;
    },
    async entries(list, pages) {
      if (everyEntry) {
        const slots = knownSlots.get(list) ?? (await slotsOf(db, list, everyEntry));
        knownSlots.set(list, slots);
        return slots.filter(({ page }) => pages.includes(page));
      }
      const { rows } = await db.query(
        `SELECT label, (SELECT entry FROM synd.site_entries WHERE post_id = slot.post_id)
         FROM synd.site_slots AS slot WHERE list = $1 AND page = ANY($2) ORDER BY position DESC`,
        [list, pages],
      );
      return rows.map(({ label, entry }) => ({ label, entry: JSON.parse(entry) }));
    },
    async counts(folder) {
      const { rows } = await db.query(
        `SELECT list, min(label COLLATE "C") AS label, count(*)::int FROM synd.site_slots
         WHERE list > $1 AND list < $2 GROUP BY list ORDER BY list`,
        [folder, folder.replace(/\/$/, '0')],
      );
      return rows;
    },
    async newest(count) {
      const { rows } = await db.query(
        'SELECT post_id FROM synd.site_slots WHERE list = $1 ORDER BY page DESC, position DESC LIMIT $2',
        [HOME, count],
      );
      const ids: string[] = rows.map((row) => row.post_id);
      return (await getPosts(ids)).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
    },
  };
}

async function slotsOf(
  db: Queryable,
  list: string,
  entries: ReadonlyMap<string, Entry>,
): Promise<{ page: number; label: string; entry: Entry }[]> {
  const { rows } = await db.query(
    'SELECT post_id, page, label FROM synd.site_slots WHERE list = $1 ORDER BY position DESC',
    [list],
  );
  return rows.map(({ post_id, page, label }) => ({ page, label, entry: entries.get(post_id) as Entry }));
}

export async function pagesOf(db: Queryable, list: string): Promise<number[]> {
  const { rows } = await db.query('SELECT DISTINCT page FROM synd.site_slots WHERE list = $1 ORDER BY page', [list]);
  return rows.map((row) => row.page);
}

/** Makes `entries` the stored ones among `ids`. Resolves to the ids whose entries are new, changed or gone. */
export async function saveEntries(db: Queryable, ids: readonly string[], entries: readonly Entry[]): Promise<string[]> {
  const texts = entries.map((entry) => JSON.stringify(entry));
  const kept = entries.map(({ id }) => id);
  const { rows } = await db.query(
    `WITH gone AS (DELETE FROM synd.site_entries WHERE post_id = ANY($1) RETURNING post_id),
       saved AS (
         INSERT INTO synd.site_entries SELECT * FROM unnest($2::text[], $3::text[], $4::text[])
         ON CONFLICT (post_id) DO UPDATE SET print = excluded.print, entry = excluded.entry
         WHERE site_entries.print <> excluded.print RETURNING post_id)
     SELECT * FROM gone UNION SELECT * FROM saved`,
    [
      ids.filter((id) => !kept.includes(id)),
      kept,
      texts.map((text) => createHash('sha256').update(text).digest('base64')),
      texts,
    ],
  );
  return rows.map((row) => row.post_id);
}

export async function countEntries(db: Queryable): Promise<number> {
  return (await db.query('SELECT count(*)::int FROM synd.site_entries')).rows[0].count;
}
