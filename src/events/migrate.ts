import type { Pool } from 'pg';
import { inTransaction } from './transaction.js';

/**
 * The migrations of one component. Each is numbered by its place in the list, so a released one is never edited or
 * moved.
 */
export interface Migrations {
  readonly component: string;
  readonly steps: readonly string[];
}

export async function migrate(pool: Pool, { component, steps }: Migrations): Promise<void> {
  await inTransaction(pool, async (db) => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtextextended('synd.migrations', 0))`);
    const { rows: tables } = await db.query(`SELECT to_regclass('synd.migrations') AS found`);
    if (!tables[0].found) {
      await db.query(`
        CREATE SCHEMA IF NOT EXISTS synd;
        CREATE TABLE synd.migrations (
          component text NOT NULL,
          number integer NOT NULL,
          applied_at timestamptz NOT NULL DEFAULT now(),
          PRIMARY KEY (component, number)
        )`);
    }
    const { rowCount } = await db.query('SELECT FROM synd.migrations WHERE component = $1', [component]);
    const applied = rowCount ?? 0;
    if (applied > steps.length) {
      throw new Error(
        `This database was written by a newer synd (${component} migration ${applied}; this one knows ${steps.length}). Upgrade synd.`,
      );
    }
    for (const [index, step] of steps.entries()) {
      if (index < applied) continue;
      await db.query(step);
      await db.query('INSERT INTO synd.migrations (component, number) VALUES ($1, $2)', [component, index + 1]);
    }
  });
}
