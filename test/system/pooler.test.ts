import pg from 'pg';
import { pino } from 'pino';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { createClient } from '../../src/client/index.js';
import { openDatabase } from '../../src/runtime/database/index.js';
import { temporaryFolder } from '../runtime/embedded/support.js';
import { startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { createDatabase, type TestDatabase } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { temporalAddress } from '../support/temporal.js';
import { startPgBouncer } from './pgbouncer.js';

const REFUSAL = /transaction or statement mode.*session mode, or the direct address/;
let database: TestDatabase;
beforeEach(async () => {
  database = await createDatabase();
});
afterEach(() => database.drop());

/** Leaves the pooler with that many idle sessions. */
async function warm(url: string, sessions: number) {
  const pool = new pg.Pool({ connectionString: url });
  await Promise.all(Array.from({ length: sessions }, () => pool.query('SELECT pg_sleep(0.2)')));
  await pool.end();
}

it.each([
  [{ pool_mode: 'transaction' }, 0],
  [{ pool_mode: 'transaction' }, 5],
  [{ pool_mode: 'transaction', default_pool_size: 1 }, 0],
  [{ pool_mode: 'transaction', server_round_robin: 1 }, 0],
  [{ pool_mode: 'transaction', server_round_robin: 1 }, 2],
  [{ pool_mode: 'transaction', server_round_robin: 1 }, 5],
  [{ pool_mode: 'statement' }, 0],
  [{ pool_mode: 'statement', server_round_robin: 1 }, 3],
])('refuses %o with %i idle sessions every time, and leaves nothing behind', async (settings, sessions) => {
  const url = await startPgBouncer(database.url, settings);
  await warm(url, sessions);
  for (let time = 0; time < 10; time++)
    await expect(openDatabase(url, pino({ enabled: false }))).rejects.toThrow(REFUSAL);
  const { rows } = await database.pool.query(
    `SELECT to_regnamespace('synd') AS schema, count(*)::int AS locks FROM pg_locks JOIN pg_database ON oid = database
     WHERE locktype = 'advisory' AND datname = current_database()`,
  );
  expect(rows).toEqual([{ schema: null, locks: 0 }]);
});

it('says so in serve, worker and doctor', async () => {
  const DATABASE_URL = await startPgBouncer(database.url, { pool_mode: 'transaction' });
  const env = { SYND_HOME: temporaryFolder(), DATABASE_URL, TEMPORAL_ADDRESS: temporalAddress() };
  for (const command of ['serve', 'worker', 'doctor']) {
    const { code, stdout, stderr } = await runCli([command], { env: { ...env, PORT: '0', SYND_SITE_PORT: '0' } });
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(REFUSAL)]);
  }
});

it('publishes through session mode', async () => {
  const DATABASE_URL = await startPgBouncer(database.url, { pool_mode: 'session', server_round_robin: 1 });
  const app = await startApp();
  try {
    await app.restart({ env: { DATABASE_URL } });
    const client = createClient({ url: app.url, token: await app.auth.tokens.create('tester', 'admin') });
    const { id } = await client.createPost({ body: 'Through a pooler' });
    await client.approve(id);
    await eventually(async () =>
      expect(await client.getPost(id)).toMatchObject({ status: 'published', settled: true }),
    );
    expect(await client.diagnose()).toContainEqual(expect.objectContaining({ name: 'Postgres', status: 'ok' }));
  } finally {
    await app.stop();
  }
});
