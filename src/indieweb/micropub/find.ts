import type { Queryable } from '../../events/transaction.js';
import { postUrl } from '../../posts/model/address.js';
import { invalid } from '../../posts/rules/text-fields.js';
import { pathOnSite, postAt } from '../../posts/store/post-at.js';

/** The id of the post that an app was given this address for, or else that has it, or had it when it was deleted. */
export async function idAt(db: Queryable, baseUrl: string, url: string): Promise<string> {
  const path = pathOnSite(baseUrl, url)?.toLowerCase();
  const lookUps = [
    'SELECT id FROM synd.reserved_paths WHERE path = $1',
    'SELECT id FROM synd.posts WHERE path = $1',
    `SELECT id FROM synd.posts WHERE path IS NULL AND lower(state->>'path') = $1 ORDER BY changed_at DESC LIMIT 1`,
  ];
  for (const lookUp of path ? lookUps : []) {
    const { rows } = await db.query<{ id: string }>(lookUp, [path]);
    if (rows[0]) return rows[0].id;
  }
  const external = URL.canParse(url) && (await postAt(db, baseUrl, url));
  if (external) return external.id;
  throw invalid(`No post has that address. Send one under ${postUrl(baseUrl, '')}, as Location gave it.`);
}
