import type { Queryable } from '../../events/transaction.js';
import { pageKey, pathOfAddress, postUrl } from '../model/address.js';

export interface PostAt {
  readonly id: string;
  /** It is approved, due and not deleted. */
  readonly isPublic: boolean;
}

/** The post whose page is at `url`, on the site or elsewhere, whatever its status. */
export async function postAt(db: Queryable, baseUrl: string, url: string): Promise<PostAt | undefined> {
  const { rows } = await db.query<PostAt>(
    'SELECT id, is_public AS "isPublic" FROM synd.posts WHERE path = ANY($1) ORDER BY is_public DESC, on_site DESC',
    [[pageKey(url), pathOnSite(baseUrl, url)?.toLowerCase() ?? null]],
  );
  return rows[0];
}

export async function externalIds(db: Queryable, among: readonly string[]): Promise<string[]> {
  const { rows } = await db.query(`SELECT id FROM synd.posts WHERE id = ANY($1) AND path LIKE '//%'`, [among]);
  return rows.map(({ id }) => id);
}

export async function hasExternalPost(db: Queryable, url: string): Promise<boolean> {
  return (await db.query('SELECT FROM synd.posts WHERE path = $1', [pageKey(url)])).rowCount !== 0;
}

/** The path that a post at `url` would have, or null when that is no page of the site. */
export function pathOnSite(baseUrl: string, url: string): string | null {
  try {
    const [site, page] = [new URL(postUrl(baseUrl, '')), new URL(url)];
    const hostOf = ({ host }: URL): string => host.replace(/^www\./, '');
    if (hostOf(page) !== hostOf(site) || !page.pathname.startsWith(site.pathname)) return null;
    return pathOfAddress(decodeURIComponent(page.pathname.slice(site.pathname.length)));
  } catch {
    return null;
  }
}
