import type { Pool, PoolClient } from 'pg';
import { messageOf, SettingError } from '../../base/errors.js';

const ROUNDS = 3;

/** Advisory locks and LISTEN belong to one Postgres session, so every connection must keep a session to itself. */
export async function refuseSharedSessions(pool: Pool): Promise<void> {
  const clients: PoolClient[] = [];
  let isClean = false;
  try {
    const first = await pool.connect();
    clients.push(first);
    const second = await pool.connect();
    clients.push(second);
    isClean = await keepsSessions(first, second);
  } catch (error) {
    // PgBouncer in statement mode refuses BEGIN, and names its mode.
    if (!/statement pooling/.test(messageOf(error))) throw error;
  } finally {
    for (const client of clients) client.release(!isClean);
  }
  if (isClean) return;
  throw new SettingError(
    'DATABASE_URL names a connection pooler in transaction or statement mode, where synd would lose its locks. ' +
      "Use the pooler's session mode, or the direct address of Postgres. " +
      'On Supabase that is port 5432 in place of 6543, and on Neon the host without "-pooler".',
  );
}

/**
 * Takes no lock and sets nothing, since a pooler would pass either on to its next client. A pooler that reuses its
 * latest session gives the second client the first one's. One that goes round its sessions moves the first client.
 */
async function keepsSessions(first: PoolClient, second: PoolClient): Promise<boolean> {
  const own = await sessionOf(first);
  for (let round = 0; round < ROUNDS; round++) {
    await second.query('BEGIN');
    // While the transaction is open, the pooler needs another session for the first client.
    const isApart = (await sessionOf(second)) !== own && (await sessionOf(first)) === own;
    await second.query('ROLLBACK');
    if (!isApart || (await sessionOf(first)) !== own || (await sessionOf(first)) !== own) return false;
  }
  return true;
}

async function sessionOf(client: PoolClient): Promise<number> {
  return (await client.query('SELECT pg_backend_pid() AS pid')).rows[0].pid;
}
