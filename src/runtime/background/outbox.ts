import type { Pool, PoolClient } from 'pg';
import type { Logger } from 'pino';
import { type BackgroundLoop, startBackgroundLoop } from '../../base/background-loop.js';
import type { Projector } from '../../events/store.js';
import { inTransaction } from '../../events/transaction.js';
import { handOver, QUEUE_CHANNEL } from '../../indieweb/webmention/queue.js';
import { type PostEvent, postIdOf, wakesRun } from '../../posts/model/events.js';
import { createDedicatedConnection } from '../database/dedicated-connection.js';
import type { TemporalClient } from '../temporal-client.js';

const CHANNEL = 'synd_outbox';
const BATCH = 25;
// NOTIFY wakes the relay at once, so this timer only covers a missed notification.
const SWEEP_MS = 30_000;

/**
 * Queues events for Temporal in the append's own transaction. Events that a run recorded itself are left out, since
 * they need not wake it.
 */
export const outboxWriter: Projector<PostEvent, PoolClient> = {
  name: 'outbox',
  async project(events, db) {
    for (const { stream, type } of events.filter(wakesRun)) {
      await db.query(
        `WITH queued AS (INSERT INTO synd.outbox (post_id, event_type) VALUES ($1, $2)) SELECT pg_notify('${CHANNEL}', '')`,
        [postIdOf(stream), type],
      );
    }
  },
};

/** Hands each queued event, and each received Webmention, to Temporal at least once. Several processes may relay at a time. */
export function startRelay(parts: {
  pool: Pool;
  databaseUrl: string;
  runs: TemporalClient;
  logger: Logger;
}): Pick<BackgroundLoop, 'stop'> {
  const listener = createDedicatedConnection(parts.databaseUrl, 'synd-outbox', async (client) => {
    client.on('notification', () => loop.wake()).on('end', () => loop.wake());
    await client.query(`LISTEN ${CHANNEL}; LISTEN ${QUEUE_CHANNEL}`);
  });
  const loop = startBackgroundLoop('Handing events to Temporal', SWEEP_MS, parts.logger, async () => {
    await listener.connection();
    if ((await relayBatch(parts.pool, parts.runs)) === BATCH) loop.wake();
    else await handOver(parts.pool, parts.runs.verifyWebmention);
  });
  return {
    async stop() {
      await loop.stop();
      await listener.close();
    },
  };
}

function relayBatch(pool: Pool, runs: TemporalClient): Promise<number> {
  return inTransaction(pool, async (db) => {
    const { rows } = await db.query<{ post_id: string; event_type: string }>(
      `DELETE FROM synd.outbox WHERE id IN (SELECT id FROM synd.outbox ORDER BY id LIMIT ${BATCH} FOR UPDATE SKIP LOCKED)
       RETURNING post_id, event_type`,
    );
    await Promise.all(rows.map((row) => runs.wake(row.post_id, row.event_type)));
    return rows.length;
  });
}
