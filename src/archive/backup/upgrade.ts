import type { PoolClient } from 'pg';
import type { Migrations } from '../../events/migrate.js';
import { type Header, tooNew } from './format.js';
import { advanceSequences, backedUpTables, conflictRule, orderOf, quoted } from './tables.js';

/**
 * Runs `load` against the tables as the backup knew them. For an older backup those are built beside the real ones,
 * filled, migrated as a database in use would be, and copied over. No other session sees any of it.
 */
export async function withTablesOf(
  db: PoolClient,
  { migrations: levels }: Header,
  known: readonly Migrations[],
  load: () => Promise<void>,
): Promise<void> {
  for (const [name, level] of Object.entries(levels)) {
    const steps = known.find(({ component }) => component === name)?.steps ?? [];
    if (level > steps.length) throw tooNew(`${name} migration ${level}`);
  }
  if (known.every(({ component, steps }) => levels[component] === steps.length)) return load();

  // Migrations name the schema, so the scratch one has to take its name.
  await db.query('ALTER SCHEMA synd RENAME TO synd_target; CREATE SCHEMA synd');
  for (const { component, steps } of known) {
    for (const step of steps.slice(0, levels[component] ?? 0)) await db.query(step);
  }
  await load();
  for (const { component, steps } of known) {
    for (const step of steps.slice(levels[component] ?? 0)) await db.query(step);
  }
  const tables = await backedUpTables(db);
  await db.query('ALTER SCHEMA synd RENAME TO synd_restored; ALTER SCHEMA synd_target RENAME TO synd');
  for (const table of tables) {
    const [name, columns] = [quoted([table.name]), quoted(table.columns.map((column) => column.name))];
    await db.query(
      `INSERT INTO synd.${name} (${columns}) OVERRIDING SYSTEM VALUE
       SELECT ${columns} FROM synd_restored.${name} AS source ${orderOf(table)} ${conflictRule(table)}`,
    );
    await advanceSequences(db, table);
  }
  await db.query('DROP SCHEMA synd_restored CASCADE');
}
