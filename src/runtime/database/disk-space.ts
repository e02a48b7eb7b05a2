import { randomBytes } from 'node:crypto';
import type { Pool } from 'pg';
import { isOutOfSpace } from '../../client/out-of-space.js';
import { inTransaction } from '../../events/transaction.js';

export const POSTGRES_IS_FULL = "The disk is full on Postgres's machine.";

/**
 * Tries a small write and drops it. The table is unlogged, because Postgres stops when its write-ahead log does not
 * fit.
 */
export async function postgresHasRoom(pool: Pool): Promise<boolean> {
  const table = `synd.room_${randomBytes(6).toString('hex')}`;
  try {
    await inTransaction(pool, (db) =>
      db.query(`CREATE UNLOGGED TABLE ${table} AS SELECT generate_series(1, 20000); DROP TABLE ${table}`),
    );
    return true;
  } catch (error) {
    if (isOutOfSpace(error)) return false;
    throw error;
  }
}
