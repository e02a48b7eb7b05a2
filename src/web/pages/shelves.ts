import type { Pool } from 'pg';
import type { Post } from '../../posts/post.js';

/** The home page's lists, in order. Each condition has an index. */
export const SHELVES = {
  attention: { heading: 'Needs attention', where: 'in_trouble' },
  drafts: { heading: 'Drafts', where: 'awaits_review' },
  scheduled: { heading: 'Scheduled', where: 'due_at IS NOT NULL' },
  approved: { heading: 'On their way', where: "status = 'approved' AND due_at IS NULL" },
  published: { heading: 'Published', where: "status = 'published'" },
  deleted: { heading: 'Deleted', where: "status = 'deleted'" },
} as const;

export type ShelfName = keyof typeof SHELVES;

export async function readShelf(
  pool: Pool,
  name: ShelfName,
  { limit, offset }: { limit: number; offset: number },
): Promise<{ posts: Post[]; total: number }> {
  const from = `FROM synd.posts WHERE ${SHELVES[name].where}`;
  const order = name === 'scheduled' ? 'due_at' : 'created_at DESC';
  const [page, count] = await Promise.all([
    pool.query<{ state: Post }>(`SELECT state ${from} ORDER BY ${order}, id LIMIT $1 OFFSET $2`, [limit, offset]),
    pool.query<{ total: number }>(`SELECT count(*)::int AS total ${from}`),
  ]);
  return { posts: page.rows.map(({ state }) => state), total: count.rows[0]?.total ?? 0 };
}
