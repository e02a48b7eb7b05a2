import { createHash } from 'node:crypto';
import type { Pool } from 'pg';
import type { Migrations } from '../../events/migrate.js';
import { inTransaction, type Queryable } from '../../events/transaction.js';
import type { MentionRequest } from './request.js';

export const webmentionMigrations: Migrations = {
  component: 'webmention',
  steps: [
    // 1. A row lasts from the request until its source is verified.
    `CREATE TABLE synd.webmention_requests (
       id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
       key text NOT NULL UNIQUE,
       post_id text NOT NULL,
       source text NOT NULL,
       source_host text NOT NULL,
       target text NOT NULL,
       asked integer NOT NULL DEFAULT 1,
       tries integer NOT NULL DEFAULT 0,
       handed_at timestamptz
     )`,
  ],
};

export const QUEUE_CHANNEL = 'synd_webmentions';
const MOST = { inAll: 1000, fromOneHost: 100 };

export interface QueuedRequest extends MentionRequest {
  readonly id: string;
  /** The same for a repeat of the request. */
  readonly key: string;
  readonly asked: number;
  readonly tries: number;
}

/** False when the queue is full. A repeat joins the request that waits. */
export function enqueue(pool: Pool, { postId, source, target }: MentionRequest): Promise<boolean> {
  const key = createHash('sha256').update(`${postId} ${source} ${target}`).digest('hex');
  return inTransaction(pool, async (db) => {
    await db.query('SELECT pg_advisory_xact_lock(hashtext($1))', [QUEUE_CHANNEL]);
    const { rowCount } = await db.query(
      `INSERT INTO synd.webmention_requests AS waiting (key, post_id, source, source_host, target)
       SELECT $1::text, $2, $3, $4::text, $5 FROM synd.webmention_requests WHERE key <> $1
       HAVING count(*) < ${MOST.inAll} AND count(*) FILTER (WHERE source_host = $4) < ${MOST.fromOneHost}
       ON CONFLICT (key) DO UPDATE SET asked = waiting.asked + 1, handed_at = NULL`,
      [key, postId, source, new URL(source).hostname, target],
    );
    await db.query(`NOTIFY ${QUEUE_CHANNEL}`);
    return rowCount === 1;
  });
}

/** Starts the requests that are new, and with `before` also those last handed over earlier than that. */
export async function handOver(db: Queryable, start: (id: string) => Promise<void>, before?: Date): Promise<void> {
  const { rows } = await db.query<{ id: string }>(
    'SELECT id FROM synd.webmention_requests WHERE handed_at IS NULL OR handed_at < $1',
    [before],
  );
  for (const { id } of rows) {
    await start(id);
    await db.query('UPDATE synd.webmention_requests SET handed_at = $2 WHERE id = $1', [id, new Date()]);
  }
}

export async function beginTry(db: Queryable, id: string): Promise<QueuedRequest | undefined> {
  const { rows } = await db.query<QueuedRequest>(
    `UPDATE synd.webmention_requests SET tries = tries + 1 WHERE id = $1
     RETURNING id, key, post_id AS "postId", source, target, asked, tries`,
    [id],
  );
  return rows[0];
}

/** False when it was asked again meanwhile, since the source may have changed after the fetch. */
export async function finish(db: Queryable, { id, asked }: QueuedRequest): Promise<boolean> {
  const { rowCount } = await db.query('DELETE FROM synd.webmention_requests WHERE id = $1 AND asked = $2', [id, asked]);
  return rowCount === 1;
}
