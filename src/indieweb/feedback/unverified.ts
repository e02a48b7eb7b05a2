import type { Queryable } from '../../events/transaction.js';
import { storable } from './incoming.js';

/** A Webmention whose source could not be read. */
export interface UnverifiedMention {
  readonly postId: string;
  readonly host: string;
  readonly reason: string;
  readonly at: string;
}

const MOST = { inAll: 50, fromOneHost: 3, days: 30, reasonLength: 200 };
export const IS_RECENT = `at > now() - interval '${MOST.days} days'`;

/** Replaces what was noted for this request. A null `reason` only clears it. */
export async function noteUnverified(
  db: Queryable,
  { key, postId, source }: { key: string; postId: string; source: string },
  reason: string | null,
): Promise<void> {
  await db.query('DELETE FROM synd.unverified_mentions WHERE key = $1', [key]);
  if (reason === null) return;
  const { host } = new URL(source);
  await db.query(
    `INSERT INTO synd.unverified_mentions SELECT $1, $2, $3, $4 WHERE NOT EXISTS
       (SELECT FROM synd.response_authors WHERE source = 'webmention' AND id = $3 AND standing = 'blocked')`,
    [key, postId, host, storable(reason, MOST.reasonLength)],
  );
  await db.query(
    `DELETE FROM synd.unverified_mentions WHERE key NOT IN (
       SELECT key FROM (
         SELECT key, at, row_number() OVER (PARTITION BY host ORDER BY at DESC) AS nth FROM synd.unverified_mentions
       ) AS ranked WHERE nth <= ${MOST.fromOneHost} AND ${IS_RECENT} ORDER BY at DESC LIMIT ${MOST.inAll})`,
  );
}

/** Newest first. */
export async function listUnverified(db: Queryable): Promise<UnverifiedMention[]> {
  const { rows } = await db.query(
    `SELECT post_id AS "postId", host, reason, at FROM synd.unverified_mentions WHERE ${IS_RECENT} ORDER BY at DESC`,
  );
  return rows.map((row) => ({ ...row, at: row.at.toISOString() }));
}
