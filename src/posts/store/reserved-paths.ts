import type { Queryable } from '../../events/transaction.js';
import type { Post } from '../model/post.js';

/** An app names a post by its address. Once it has one, no other post may get it, even after a deletion or a move. */
export async function reservePaths(db: Queryable, posts: readonly Post[]): Promise<void> {
  await db.query(
    'INSERT INTO synd.reserved_paths SELECT * FROM unnest($1::text[], $2::text[]) ORDER BY 1 ON CONFLICT DO NOTHING',
    [posts.map(({ path }) => path.toLowerCase()), posts.map(({ id }) => id)],
  );
}
