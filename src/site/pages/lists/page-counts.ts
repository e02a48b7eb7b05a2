import { groupBy } from '../../../base/group-by.js';
import type { Queryable } from '../../../events/transaction.js';

interface PageCount {
  readonly list: string;
  readonly page: number;
  readonly count: number;
  readonly label: string;
}

/**
 * How many posts each page of each list has, leaving out empty pages. One build hands the counts to the next, since
 * counting reads the position of every post.
 */
export type PageCounts = Map<string, readonly PageCount[]>;

const COUNT = 'SELECT list, page, count(*)::int, min(label COLLATE "C") AS label FROM synd.site_slots';

export async function countLists(db: Queryable): Promise<PageCounts> {
  const { rows } = await db.query<PageCount>(`${COUNT} GROUP BY list, page ORDER BY page`);
  return groupBy(rows, ({ list }) => list);
}

export async function recount(
  db: Queryable,
  pageCounts: PageCounts,
  list: string,
  pages: ReadonlySet<number>,
): Promise<void> {
  const { rows } = await db.query<PageCount>(`${COUNT} WHERE list = $1 AND page = ANY($2) GROUP BY list, page`, [
    list,
    [...pages],
  ]);
  const all = [...(pageCounts.get(list) ?? []).filter(({ page }) => !pages.has(page)), ...rows];
  if (all.length === 0) pageCounts.delete(list);
  else
    pageCounts.set(
      list,
      all.toSorted((a, b) => a.page - b.page),
    );
}

export function pagesIn(pageCounts: PageCounts, list: string): number[] {
  return pageCounts.get(list)?.map(({ page }) => page) ?? [];
}

/** Of the ways in which a list's posts spell its label, the first in byte order names it. */
export function totalOf(pages: readonly PageCount[]): { count: number; label: string } {
  const labels = [...new Set(pages.map(({ label }) => label))];
  const [label = ''] = labels.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return { label, count: pages.reduce((sum, { count }) => sum + count, 0) };
}
