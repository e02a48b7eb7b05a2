import type { Pool } from 'pg';
import type { Health } from '../../client/types.js';
import type { TemporalClient } from '../temporal-client.js';

/** The name of the Postgres connection that a running worker holds. */
export const WORKER_SESSION = 'synd-worker';

/** Temporal lists a poller for minutes after its death, so the worker must also still be connected to Postgres. */
export async function checkHealth(pool: Pool, runs: TemporalClient): Promise<Health> {
  const [sessions, hasPollers] = await Promise.all([
    pool
      .query('SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1', [
        WORKER_SESSION,
      ])
      .catch(() => undefined),
    runs.hasPollers().catch(() => undefined),
  ]);
  const checks = {
    postgres: sessions !== undefined,
    temporal: hasPollers !== undefined,
    worker: Boolean(sessions?.rowCount && hasPollers),
  };
  return { ok: checks.worker, checks };
}
