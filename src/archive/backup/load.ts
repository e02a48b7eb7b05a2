import type { PoolClient } from 'pg';
import { damaged, type Row, type Section } from './format.js';
import { advanceSequences, backedUpTables, type Column, conflictRule, quoted, type Table } from './tables.js';

const BATCH_ROWS = 500;
const BATCH_CHARACTERS = 4_000_000;

interface Destination {
  readonly table: Table;
  readonly columns: readonly Column[];
}

/** Stores the rows in the schema's tables, which have to be as they were when the backup was made. */
export async function loadRows(db: PoolClient, body: AsyncIterable<Section | Row>): Promise<void> {
  const tables = await backedUpTables(db);
  let destination: Destination | undefined;
  let batch: Row[] = [];
  let size = 0;
  const flush = async (): Promise<void> => {
    if (destination && batch.length > 0) await insert(db, destination, batch);
    [batch, size] = [[], 0];
  };
  for await (const record of body) {
    if (Array.isArray(record)) {
      batch.push(record);
      for (const value of record) size += value?.length ?? 0;
      if (batch.length === BATCH_ROWS || size > BATCH_CHARACTERS) await flush();
    } else {
      await flush();
      destination = destinationOf(tables, record);
    }
  }
  await flush();
  for (const table of tables) await advanceSequences(db, table);
}

/** Undefined for a table that this release leaves out, or that no migration makes. Its rows are passed over. */
function destinationOf(tables: readonly Table[], section: Section): Destination | undefined {
  const table = tables.find(({ name }) => name === section.table);
  if (!table) return undefined;
  const columns = section.columns.flatMap((name) => table.columns.filter((column) => column.name === name));
  if (columns.length !== section.columns.length) throw damaged(`${table.name} has an unknown column`);
  return { table, columns };
}

async function insert(db: PoolClient, { table, columns }: Destination, rows: readonly Row[]): Promise<void> {
  const values: (string | Buffer | null)[] = [];
  const tuples = rows.map((row) => {
    if (row.length !== columns.length) throw damaged(`a row of ${table.name} has the wrong length`);
    const places = row.map(
      (value, at) => `$${values.push(value !== null && columns[at]?.isBytes ? Buffer.from(value, 'base64') : value)}`,
    );
    return `(${places.join(', ')})`;
  });
  await db.query(
    `INSERT INTO synd.${quoted([table.name])} (${quoted(columns.map(({ name }) => name))}) OVERRIDING SYSTEM VALUE
     VALUES ${tuples.join(', ')} ${conflictRule(table)}`,
    values,
  );
}
