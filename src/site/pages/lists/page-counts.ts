import { groupBy } from '../../../base/group-by.js';
import type { Queryable } from '../../../events/transaction.js';

interface PageTally {
  readonly list: string;
  readonly page: number;
  readonly count: number;
  readonly label: string;
}

/**
 * For each list that has a post, its pages that have one, ascending. One build hands them to the next, since counting
 * reads every post's slots.
 */
export type Tallies = Map<string, readonly PageTally[]>;

const COUNT = 'SELECT list, page, count(*)::int, min(label COLLATE "C") AS label FROM synd.site_slots';

export async function countLists(db: Queryable): Promise<Tallies> {
  const { rows } = await db.query<PageTally>(`${COUNT} GROUP BY list, page ORDER BY page`);
  return groupBy(rows, ({ list }) => list);
}

export async function recount(
  db: Queryable,
  tallies: Tallies,
  list: string,
  pages: ReadonlySet<number>,
): Promise<void> {
  const { rows } = await db.query<PageTally>(`${COUNT} WHERE list = $1 AND page = ANY($2) GROUP BY list, page`, [
    list,
    [...pages],
  ]);
  const all = [...(tallies.get(list) ?? []).filter(({ page }) => !pages.has(page)), ...rows];
  if (all.length === 0) tallies.delete(list);
  else
    tallies.set(
      list,
      all.toSorted((a, b) => a.page - b.page),
    );
}

export function pagesIn(tallies: Tallies, list: string): number[] {
  return tallies.get(list)?.map(({ page }) => page) ?? [];
}

/** Of the ways in which a list's posts spell its label, the first in byte order names it. */
export function totalOf(pages: readonly PageTally[]): { count: number; label: string } {
  const labels = [...new Set(pages.map(({ label }) => label))];
  const [label = ''] = labels.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return { label, count: pages.reduce((sum, { count }) => sum + count, 0) };
}
