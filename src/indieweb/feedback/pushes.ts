import type { Pool } from 'pg';
import { inTransaction, type Queryable } from '../../events/transaction.js';
import { externalIds } from '../../posts/store/post-at.js';
import { markPageStale } from '../../posts/store/projection.js';

/** Runs changes to feedback one at a time, so that no reply is saved while its author is being blocked. */
export function withFeedbackLock<T>(pool: Pool, work: (db: Queryable) => Promise<T>): Promise<T> {
  return inTransaction(pool, async (db) => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtextextended('synd.responses', 0))`);
    return work(db);
  });
}

/** Call it in the transaction that changes what the pages show, so that no crash can lose the push. */
export async function owePush(db: Queryable, postIds: readonly string[]): Promise<void> {
  if (postIds.length === 0) return;
  // An external post's page is not synd's to change.
  const onSite = new Set(postIds);
  for (const id of await externalIds(db, postIds)) onSite.delete(id);
  if (onSite.size === 0) return;
  for (const postId of onSite) await markPageStale(db, postId);
  await db.query('INSERT INTO synd.response_pushes DEFAULT VALUES');
}

/** True once no change has come for `quietMs`. In a longer run of them, or after a failed push, the schedule's round pushes. */
export async function isPushDue(db: Queryable, quietMs: number): Promise<boolean> {
  const { rowCount } = await db.query(
    `SELECT FROM synd.response_pushes WHERE error IS NULL HAVING max(owed_at) <= now() - $1 * interval '1 ms'`,
    [quietMs],
  );
  return rowCount !== 0;
}

/** Notes which changes the next push is sure to carry. False when there are none. */
export async function takePushes(db: Queryable): Promise<boolean> {
  return (await db.query('UPDATE synd.response_pushes SET taken = true')).rowCount !== 0;
}

export async function settlePushes(db: Queryable, error: string | null): Promise<void> {
  if (error === null) await db.query('DELETE FROM synd.response_pushes WHERE taken');
  else await db.query('UPDATE synd.response_pushes SET error = $1 WHERE taken', [error]);
}
