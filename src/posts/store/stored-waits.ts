import type { Queryable } from '../../events/transaction.js';
import type { Post } from '../model/post.js';
import type { QuietPost, StoredWait, WaitKey } from '../model/step-wait.js';

// Waits change every few seconds and mean nothing once they are over, so they are in a table and not in the log.

/** The row expires after `lastsMs`, so that the report of a worker that has died stops being shown. */
export async function saveWait(db: Queryable, row: StoredWait, lastsMs: number): Promise<void> {
  // The wait may quote a server, so long text is cut and characters that Postgres refuses are dropped.
  const wait = JSON.stringify(row.wait, (_name, value) =>
    typeof value === 'string' ? value.slice(0, 1000).replace(/[\0\p{Surrogate}]/gu, '') : value,
  );
  await db.query(
    `INSERT INTO synd.waits AS old VALUES ($1, $2, $3, $4, $5, $6, now() + $7 * interval '1 millisecond')
     ON CONFLICT (post_id, step) DO UPDATE SET (job_id, wait, running, expires_at) = ($3, $4, $5, excluded.expires_at),
       since = CASE WHEN old.job_id = $3 AND old.expires_at > now() THEN old.since ELSE $6 END`,
    [row.postId, row.step, row.jobId, wait, row.running, row.since, lastsMs],
  );
}

/**
 * Empties the row but keeps it for `lastsMs`, so that a step that has just ended is not taken for one that no worker
 * has picked up.
 */
export async function endWait(db: Queryable, { postId, step, jobId }: WaitKey, lastsMs: number): Promise<void> {
  await db.query(
    `WITH expired AS (DELETE FROM synd.waits WHERE expires_at <= now())
     UPDATE synd.waits SET (wait, running, since, expires_at) = ('null', false, now(), now() + $4 * interval '1 millisecond')
     WHERE (post_id, step, job_id) = ($1, $2, $3) AND expires_at > now()`,
    [postId, step, jobId, lastsMs],
  );
}

export async function readWaits(db: Queryable): Promise<StoredWait[]> {
  const { rows } = await db.query<StoredWait>(
    `SELECT post_id AS "postId", step, job_id AS "jobId", wait, running, since FROM synd.waits WHERE expires_at > now()`,
  );
  return rows;
}

/** The posts that have work owed or a step in trouble. */
export async function listUnfinished(db: Queryable): Promise<Post[]> {
  const { rows } = await db.query<{ state: Post }>(
    'SELECT state FROM synd.posts WHERE owes_work OR in_trouble OR due_at <= now() ORDER BY changed_at DESC',
  );
  return rows.map(({ state }) => state);
}

/** Posts that moved in the last `quietMs` are left out. */
export async function readQuietPosts(db: Queryable, quietMs: number): Promise<Map<string, QuietPost>> {
  const { rows } = await db.query<QuietPost>(
    `SELECT id, state->'version' AS version,
       CASE WHEN due_at <= $1 THEN greatest(due_at, changed_at) ELSE changed_at END AS since
     FROM synd.posts WHERE (owes_work AND changed_at <= $1) OR due_at <= $1`,
    [new Date(Date.now() - quietMs)],
  );
  return new Map(rows.map((row) => [row.id, row]));
}
