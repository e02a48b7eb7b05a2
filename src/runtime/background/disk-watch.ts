import { randomBytes } from 'node:crypto';
import type { Client, Pool, PoolClient } from 'pg';
import type { Logger } from 'pino';
import { startBackgroundLoop } from '../../base/background-loop.js';
import { isOutOfSpace } from '../../client/out-of-space.js';
import { inTransaction } from '../../events/transaction.js';
import { describeFull, leastSpace } from '../process/free-space.js';
import type { Settings } from '../settings/index.js';

const EVERY_MS = 2000;
export const POSTGRES_IS_FULL = "The disk is full on Postgres's machine.";

export interface DiskWatch {
  /** Whether a disk that synd needs, here or under Postgres, is full now. */
  isFull(): boolean;
  stop(): Promise<void>;
}

/** Postgres does not tell its free space. Its disk counts as full from a write that it refuses until one works again. */
export function watchDisks({ settings, pool, logger }: { settings: Settings; pool: Pool; logger: Logger }): DiskWatch {
  let postgresIsFull = false;
  const watched = new WeakSet<PoolClient>();
  pool.on('acquire', (client) => {
    if (watched.has(client)) return;
    watched.add(client);
    (client as PoolClient & Pick<Client, 'connection'>).connection.on('errorMessage', ({ code }) => {
      if (code === '53100') postgresIsFull = true;
    });
  });

  function trouble(): string | undefined {
    const space = leastSpace(settings);
    if (space?.state === 'full') return describeFull(space);
    return postgresIsFull ? POSTGRES_IS_FULL : undefined;
  }

  let wasFull = false;
  const loop = startBackgroundLoop('Checking the free space', EVERY_MS, logger, async () => {
    const found = trouble();
    if (found && !wasFull) logger.error(`${found} Free some space, and synd goes on by itself.`);
    if (!found && wasFull) logger.warn('The disk has room again.');
    wasFull = found !== undefined;
    // A Postgres that has stopped over its full disk says nothing more until it is back.
    if (postgresIsFull) postgresIsFull = !(await postgresHasRoom(pool).catch(() => false));
  });
  return { isFull: () => trouble() !== undefined, stop: loop.stop };
}

/** Writes some pages and drops them. The table is unlogged, since a log that does not fit would stop Postgres. */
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
