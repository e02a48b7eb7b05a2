import { finished, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import pg, { type Pool, type PoolClient } from 'pg';
import { Refusal } from '../../base/errors.js';
import { type Migrations, migrate } from '../../events/migrate.js';
import { selectAll } from '../../events/postgres-rows.js';
import { inTransaction } from '../../events/transaction.js';
import type { PostEvent } from '../../posts/model/events.js';
import { postProjection } from '../../posts/store/projection.js';
import { loadState, saveState } from '../../site/git/stored-state.js';
import { damaged, decode } from './format.js';
import { startHold } from './hold-after-restore.js';
import { loadRows } from './load.js';
import { withTablesOf } from './upgrade.js';

/** Stores all of the backup and the hold, or nothing. `file` is left open, so that a refusal can still be answered. */
export async function restoreBackup(pool: Pool, migrations: readonly Migrations[], file: Readable): Promise<void> {
  // Some features make their tables only once they are switched on.
  for (const each of migrations) await migrate(pool, each);
  const unzipped = createGunzip({ chunkSize: 256 * 1024 });
  // Its reader reports the error, but may not be reading yet.
  unzipped.on('error', () => {});
  finished(file, (error) => error && unzipped.destroy(error));
  try {
    await inTransaction(pool, async (db) => {
      // A sender that stalls must not keep the log locked.
      await db.query(`SET LOCAL idle_in_transaction_session_timeout = '10min';
        LOCK TABLE synd.events IN SHARE ROW EXCLUSIVE MODE`);
      await refuseUnlessEmpty(db);
      const { header, body } = await decode(file.pipe(unzipped));
      await withTablesOf(db, header, migrations, () => loadRows(db, body).catch(blameFile));
      await forgetLastBuild(db);
      await postProjection.reset?.(db);
      for await (const event of selectAll<PostEvent>(db)) await postProjection.project([event], db);
      await startHold(db, header);
    });
  } finally {
    file.unpipe(unzipped).resume();
    unzipped.destroy();
  }
}

async function refuseUnlessEmpty(db: PoolClient): Promise<void> {
  const { rowCount } = await db.query(`SELECT FROM synd.events WHERE stream LIKE 'post-%' LIMIT 1`);
  if (!rowCount) return;
  throw new Refusal(
    'wrong_status',
    'This instance has posts (deleted ones count), and a backup goes only into one with none. Start a server with a new SYND_HOME or an empty DATABASE_URL, and restore there.',
  );
}

/** The remote may have changed since the backup, so the next build must render the whole site. */
async function forgetLastBuild(db: PoolClient): Promise<void> {
  const state = await loadState(db);
  await saveState(db, { ...state, generation: state.generation + 1, fingerprint: null, base: null });
  // A built-in remote belongs to the instance that made the backup, and must not be pushed to even if it is on this
  // machine.
  await db.query('DELETE FROM synd.site_target WHERE built_in');
}

// An altered value can reach Postgres before the checksum is read. Its message may quote the value.
function blameFile(error: unknown): never {
  const isBadData = error instanceof pg.DatabaseError && /^2[23]/.test(error.code ?? '');
  throw isBadData ? damaged(`Postgres refuses a value with code ${error.code}`) : error;
}
