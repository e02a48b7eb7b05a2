import type { Pool, PoolClient } from 'pg';
import type { NewEvent } from './event.js';
import { migrate } from './migrate.js';
import { eventMigrations } from './migrations.js';
import { insertEvents, selectAll, selectStream } from './postgres-rows.js';
import {
  type EventStore,
  type EventStoreOptions,
  type Projector,
  publish,
  stamp,
  VersionConflictError,
} from './store.js';
import { inTransaction } from './transaction.js';

/** Migrates `synd.events`, and rebuilds the projections that are new or whose version changed. The caller owns the pool. */
export async function createPostgresEventStore<E extends NewEvent = NewEvent>(
  pool: Pool,
  options: EventStoreOptions<E, PoolClient> = {},
): Promise<EventStore<E>> {
  const projectors = options.projectors ?? [];
  const replayable = projectors.filter((projector) => projector.reset);
  await migrate(pool, eventMigrations);
  await rebuild(pool, await outdated(pool, replayable));

  return {
    async append(stream, events, { expectedVersion }) {
      const stored = await inTransaction(pool, async (db) => {
        await db.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 1))', [stream]);
        const { rows } = await db.query(
          'SELECT coalesce(max(sequence), 0) AS version FROM synd.events WHERE stream = $1',
          [stream],
        );
        if (rows[0].version !== expectedVersion)
          throw new VersionConflictError(stream, expectedVersion, rows[0].version);
        const stamped = stamp(stream, events, expectedVersion);
        if (stamped.length === 0) return stamped;
        await insertEvents(db, stamped);
        for (const projector of projectors) await projector.project(stamped, db);
        return stamped;
      });
      await publish(options, stored);
      return stored;
    },
    load: (stream) => selectStream<E>(pool, stream),
    replay: () => selectAll<E>(pool),
    rebuildProjections: () => rebuild(pool, replayable),
  };
}

async function outdated<P extends { name: string; version?: number }>(pool: Pool, projectors: P[]): Promise<P[]> {
  const { rows } = await pool.query<{ name: string; version: number }>('SELECT name, version FROM synd.projections');
  return projectors.filter(
    ({ name, version = 1 }) => !rows.some((row) => row.name === name && row.version === version),
  );
}

async function rebuild<E extends NewEvent>(pool: Pool, projectors: Projector<E, PoolClient>[]): Promise<void> {
  if (projectors.length === 0) return;
  await inTransaction(pool, async (db) => {
    // Appends and other rebuilds wait, so that no event falls between the replay and the commit.
    await db.query('LOCK TABLE synd.events IN SHARE ROW EXCLUSIVE MODE');
    for (const projector of projectors) await projector.reset?.(db);
    for await (const event of selectAll<E>(db)) {
      for (const projector of projectors) await projector.project([event], db);
    }
    for (const { name, version = 1 } of projectors) {
      await db.query('INSERT INTO synd.projections VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET version = $2', [
        name,
        version,
      ]);
    }
  });
}
