import type { Queryable } from '../events/transaction.js';
import { pagesOf } from './catalogue.js';
import { layoutOf, type Membership, pageSize } from './lists.js';
import { place, type Sheet, type Slot } from './paging.js';
import { OVERVIEWS, sheetPart } from './parts.js';

type Row = Membership & Slot;

const COLUMNS = 'post_id AS "postId", list, position, page, label';

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/**
 * Puts the posts `ids` in the lists of `wanted` and in no others, and resolves to the parts that this makes stale.
 * A post keeps its page, and a page its number, so that a change to an old post moves no other.
 */
export async function updateSlots(
  db: Queryable,
  ids: readonly string[],
  wanted: readonly Membership[],
): Promise<string[]> {
  if (ids.length === 0) return [];
  const { rows } = await db.query<Row>(`SELECT ${COLUMNS} FROM synd.site_slots WHERE post_id = ANY($1)`, [ids]);
  const [had, wants] = [groupBy(rows, ({ list }) => list), groupBy(wanted, ({ list }) => list)];
  const stale = new Set<string>();
  for (const list of new Set([...had.keys(), ...wants.keys()])) {
    for (const part of await updateList(db, list, had.get(list) ?? [], wants.get(list) ?? [])) stale.add(part);
  }
  return [...stale];
}

async function updateList(db: Queryable, list: string, had: Row[], wanted: Membership[]): Promise<string[]> {
  const before = layoutOf(list, await pagesOf(db, list));
  const [old, now] = [
    new Map(had.map((row) => [row.position, row])),
    new Map(wanted.map((each) => [each.position, each])),
  ];
  const removed = had.filter(({ position }) => !now.has(position));
  const added = wanted.filter(({ position }) => !old.has(position));
  const respelt = had.flatMap((row) => {
    const label = now.get(row.position)?.label ?? row.label;
    return label === row.label ? [] : { ...row, label };
  });
  if (removed.length > 0) {
    await db.query('DELETE FROM synd.site_slots WHERE post_id = ANY($1) AND list = $2', [
      removed.map(({ postId }) => postId),
      list,
    ]);
  }
  await save(db, list, respelt);
  const tail = await tailFor(db, list, added);
  const placed = place<Membership>(tail, added, pageSize(list));
  await save(db, list, placed);

  const moved = new Set(placed.map(({ postId }) => postId));
  const touched = new Set(
    [...had, ...placed, ...tail.filter(({ postId }) => moved.has(postId))].map(({ page }) => page),
  );
  const isReshaped = removed.length + placed.length + respelt.length > 0;
  const after = isReshaped ? layoutOf(list, await pagesOf(db, list)) : before;
  const differing = (sheets: Sheet[], others: Sheet[]): Sheet[] => {
    const same = new Set(others.map((sheet) => JSON.stringify(sheet)));
    return sheets.filter((sheet) => !same.has(JSON.stringify(sheet)) || sheet.pages.some((page) => touched.has(page)));
  };
  const sheets = [...differing(before, after), ...differing(after, before)];
  return [...sheets.map(({ number }) => sheetPart(list, number)), ...(isReshaped ? [OVERVIEWS] : [])];
}

/** The list from the page that the oldest of `added` falls in. */
async function tailFor(db: Queryable, list: string, added: readonly Membership[]): Promise<Row[]> {
  if (added.length === 0) return [];
  const [oldest] = added.map(({ position }) => position).sort();
  const { rows } = await db.query<Row>(
    `SELECT ${COLUMNS} FROM synd.site_slots WHERE list = $1
       AND page >= coalesce((SELECT page FROM synd.site_slots WHERE list = $1 AND position < $2 ORDER BY page DESC LIMIT 1), 0)`,
    [list, oldest],
  );
  return rows;
}

async function save(db: Queryable, list: string, rows: readonly Row[]): Promise<void> {
  if (rows.length === 0) return;
  await db.query(
    `INSERT INTO synd.site_slots (list, post_id, position, page, label)
     SELECT $1, * FROM unnest($2::text[], $3::text[], $4::int[], $5::text[])
     ON CONFLICT (post_id, list) DO UPDATE SET page = excluded.page, label = excluded.label`,
    [list, ...(['postId', 'position', 'page', 'label'] as const).map((column) => rows.map((row) => row[column]))],
  );
}
