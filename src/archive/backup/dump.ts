import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Pool, PoolClient } from 'pg';
import { inTransaction } from '../../events/transaction.js';
import { encode, FORMAT, type Header, type Row, type Section, VERSION } from './format.js';
import { backedUpTables, orderOf, quoted, type Table } from './tables.js';

const ROWS_AT_A_TIME = 100;

/**
 * Streams one snapshot of the database. A fault ends the stream before its checksum, so a partial backup cannot pass as
 * whole.
 */
export function dumpBackup(pool: Pool): Readable {
  // Most of a backup is images, which a higher compression level would not make smaller.
  const file = createGzip({ level: 2, chunkSize: 256 * 1024 });
  inTransaction(pool, async (db) => {
    await db.query(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
      SET LOCAL DateStyle = 'ISO'; SET LOCAL TimeZone = 'UTC'; SET LOCAL idle_in_transaction_session_timeout = '10min'`);
    await pipeline(encode(recordsOf(db)), file);
  }).catch((error: Error) => file.destroy(error));
  return file;
}

async function* recordsOf(db: PoolClient): AsyncGenerator<Header | Section | Row> {
  const { rows } = await db.query<Pick<Header, 'baseUrl' | 'migrations'>>(
    `SELECT chosen_base_url AS "baseUrl",
       (SELECT json_object_agg(component, level)
        FROM (SELECT component, max(number) AS level FROM synd.migrations GROUP BY 1) AS levels) AS migrations
     FROM synd.instance`,
  );
  const { baseUrl = null, migrations = {} } = rows[0] ?? {};
  yield { format: FORMAT, version: VERSION, createdAt: new Date().toISOString(), baseUrl, migrations };
  for (const table of await backedUpTables(db)) {
    yield { table: table.name, columns: table.columns.map(({ name }) => name) };
    yield* rowsOf(db, table);
  }
}

async function* rowsOf(db: PoolClient, table: Table): AsyncGenerator<Row> {
  const values = table.columns.map(({ name, isBytes }) => `${quoted([name])}${isBytes ? '' : '::text'}`);
  const count = table.columns.some(({ isBytes }) => isBytes) ? 1 : ROWS_AT_A_TIME;
  await db.query(
    `DECLARE backup NO SCROLL CURSOR FOR SELECT ${values.join(', ')} FROM synd.${quoted([table.name])} AS source ${orderOf(table)}`,
  );
  for (;;) {
    const { rows } = await db.query<(string | Buffer | null)[]>({ text: `FETCH ${count} backup`, rowMode: 'array' });
    if (rows.length === 0) break;
    for (const row of rows) yield row.map((value) => (Buffer.isBuffer(value) ? value.toString('base64') : value));
  }
  await db.query('CLOSE backup');
}
