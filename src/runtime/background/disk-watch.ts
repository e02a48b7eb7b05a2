import type { Client, Pool, PoolClient } from 'pg';
import type { Logger } from 'pino';
import { startBackgroundLoop } from '../../base/background-loop.js';
import { POSTGRES_IS_FULL, postgresHasRoom } from '../database/disk-space.js';
import { describeFull, leastSpace } from '../process/free-space.js';
import type { Settings } from '../settings/index.js';

const EVERY_MS = 2000;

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
    // Postgres never announces that it has room again, so only a trial write can show it.
    if (postgresIsFull) postgresIsFull = !(await postgresHasRoom(pool).catch(() => false));
  });
  return { isFull: () => trouble() !== undefined, stop: loop.stop };
}
