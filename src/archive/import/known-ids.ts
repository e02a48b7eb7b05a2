import type { Queryable } from '../../events/transaction.js';
import { type ImportItem, idOf } from './item.js';

const FILE = 'markdown:';

/** Maps each item that was imported before to the id of its post, even if that post is deleted. */
export async function knownIds(db: Queryable, items: readonly ImportItem[]): Promise<Map<string, string>> {
  const { rows } = await db.query<{ id: string }>('SELECT id FROM synd.posts WHERE id = ANY($1)', [items.map(idOf)]);
  const known = new Map(rows.map(({ id }) => [id, id]));

  // A file has a longer or shorter path when the import starts from the folder above or below.
  const files = items.filter((item) => !item.id && item.source.startsWith(FILE) && !known.has(idOf(item)));
  const { rows: sameTime } = await db.query<{ id: string; source: string; title: string }>(
    `SELECT id, state#>>'{origin,source}' AS source, state#>>'{content,title}' AS title
     FROM synd.posts WHERE created_at = ANY($1::timestamptz[]) AND state#>>'{origin,source}' LIKE '${FILE}%'`,
    [[...new Set(files.flatMap((item) => item.createdAt ?? item.publishedAt ?? []))]],
  );
  const endsIn = (long: string, short: string): boolean => long.endsWith(`/${short.slice(FILE.length)}`);
  for (const item of files) {
    const twin = sameTime.find(
      ({ source, title }) =>
        title && title === item.title && (endsIn(source, item.source) || endsIn(item.source, source)),
    );
    if (twin) known.set(idOf(item), twin.id);
  }
  return known;
}
