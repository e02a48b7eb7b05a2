import type { Pool } from 'pg';
import type { Post } from '../../posts/model/post.js';
import { isSettled } from '../../posts/rules/work-owed.js';
import { listUnfinished } from '../../posts/store/stored-waits.js';

const IS_UNDER_WAY = 'id = ANY($1)';

/** The home page's lists, in order. Each condition has an index. */
export const HOME_LISTS = {
  attention: { heading: 'Needs attention', where: 'in_trouble' },
  drafts: { heading: 'Drafts', where: 'awaits_review' },
  scheduled: { heading: 'Scheduled', where: 'due_at IS NOT NULL' },
  approved: { heading: 'On their way', where: `(status = 'approved' OR ${IS_UNDER_WAY}) AND due_at IS NULL` },
  published: { heading: 'Published', where: `status = 'published' AND NOT ${IS_UNDER_WAY}` },
  deleted: { heading: 'Deleted', where: "status = 'deleted'" },
} as const;

export type HomeListName = keyof typeof HOME_LISTS;

export async function readHomeList(
  pool: Pool,
  name: HomeListName,
  { limit, offset }: { limit: number; offset: number },
): Promise<{ posts: Post[]; total: number }> {
  const { where } = HOME_LISTS[name];
  const from = `FROM synd.posts WHERE ${where}`;
  const values = where.includes(IS_UNDER_WAY) ? [await idsUnderWay(pool)] : [];
  const range = `LIMIT $${values.length + 1} OFFSET $${values.length + 2}`;
  const order = name === 'scheduled' ? 'due_at' : 'created_at DESC';
  const [page, count] = await Promise.all([
    pool.query<{ state: Post }>(`SELECT state ${from} ORDER BY ${order}, id ${range}`, [...values, limit, offset]),
    pool.query<{ total: number }>(`SELECT count(*)::int AS total ${from}`, values),
  ]);
  return { posts: page.rows.map(({ state }) => state), total: count.rows[0]?.total ?? 0 };
}

/** A post's status is `published` from its push on, also while its page does not answer and its copies wait. */
async function idsUnderWay(pool: Pool): Promise<string[]> {
  return (await listUnfinished(pool)).flatMap((post) => (isSettled(post, new Date()) ? [] : post.id));
}
