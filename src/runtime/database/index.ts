// This folder opens Postgres and holds the runtime's own tables, locks and encrypted vault. Queries share a pool, but
// locks and LISTEN belong to one session, so they get dedicated connections and a pooler that shares sessions is
// refused.

import pg from 'pg';
import type { Logger } from 'pino';
import { authMigrations } from '../../auth/migrations.js';
import { messageOf, SettingError } from '../../base/errors.js';
import { OLDEST_POSTGRES } from '../../base/oldest-postgres.js';
import { isOutOfSpace } from '../../client/out-of-space.js';
import { migrate } from '../../events/migrate.js';
import { POSTGRES_IS_FULL } from './disk-space.js';
import { runtimeMigrations } from './migrations.js';
import { refuseSharedSessions } from './refuse-pooler.js';

export const connectionOptions = (connectionString: string): pg.ClientConfig => ({
  connectionString,
  connectionTimeoutMillis: 10_000,
  keepAlive: true,
  application_name: 'synd',
});

export async function openDatabase(url: string, logger: Logger): Promise<pg.Pool> {
  const pool = await connect(url, logger);
  try {
    await migrate(pool, runtimeMigrations);
    await migrate(pool, authMigrations);
    return pool;
  } catch (error) {
    await pool.end();
    throw asSettingError(error);
  }
}

/** Throws what a start on that database would, and writes nothing to it. */
export async function checkDatabase(url: string, logger: Logger): Promise<void> {
  await (await connect(url, logger)).end();
}

async function connect(url: string, logger: Logger): Promise<pg.Pool> {
  const pool = new pg.Pool({ ...connectionOptions(url), max: 10 });
  pool.on('error', (error) => logger.debug(`An idle Postgres connection closed: ${error.message}`));
  // The pool takes its listener off a client as it hands it out, and a shutdown error from Postgres can arrive before
  // the
  // borrower has put one on. That would end the process; the borrower's next query fails anyway.
  pool.on('connect', (client) => client.on('error', () => {}));
  try {
    await check(pool);
    await refuseSharedSessions(pool);
    return pool;
  } catch (error) {
    await pool.end();
    throw asSettingError(error);
  }
}

function asSettingError(error: unknown): SettingError {
  if (error instanceof SettingError) return error;
  if (isOutOfSpace(error)) return new SettingError(`${POSTGRES_IS_FULL} Free some space there, and try again.`);
  return new SettingError(
    `DATABASE_URL: cannot use that database (${messageOf(error)}). Check the address, the login, and that Postgres is running.`,
  );
}

async function check(pool: pg.Pool): Promise<void> {
  const { rows } = await pool.query(
    `SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding,
            to_regclass('synd.goose_db_version') IS NOT NULL AS is_go_log`,
  );
  const [{ major, encoding, is_go_log: isGoLog }] = rows;
  if (major < OLDEST_POSTGRES)
    throw new SettingError(
      `DATABASE_URL names Postgres ${major}, and synd needs ${OLDEST_POSTGRES} or newer. Upgrade it.`,
    );
  if (encoding !== 'UTF8')
    throw new SettingError(`DATABASE_URL names a database in ${encoding}. Create one with ENCODING 'UTF8'.`);
  if (isGoLog) {
    throw new SettingError(
      "DATABASE_URL names the Go program's database, which synd leaves untouched. Unset it or name an empty database, start synd, and bring the posts over with: synd import --from-database URL",
    );
  }
}
