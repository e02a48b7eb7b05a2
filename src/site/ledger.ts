import type { Pool } from 'pg';
import type { Migrations } from '../events/migrate.js';
import { redact } from './remote-url.js';

export const SITE_MIGRATIONS: Migrations = {
  component: 'site',
  steps: [
    `CREATE TABLE synd.site_target (
       only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
       remote text NOT NULL,
       branch text NOT NULL,
       built_in boolean NOT NULL
     );
     CREATE TABLE synd.site_files (path text PRIMARY KEY)`,
  ],
};

export interface Target {
  readonly remote: string;
  readonly branch: string;
  /** The remote is the bare repository that synd made in its data folder. */
  readonly builtIn: boolean;
}

export async function loadTarget(pool: Pool): Promise<Target | undefined> {
  const { rows } = await pool.query<Target>('SELECT remote, branch, built_in AS "builtIn" FROM synd.site_target');
  return rows[0];
}

export async function saveTarget(pool: Pool, { remote, branch, builtIn }: Target): Promise<void> {
  await pool.query(
    `INSERT INTO synd.site_target (remote, branch, built_in) VALUES ($1, $2, $3)
     ON CONFLICT (only_row) DO UPDATE SET remote = $1, branch = $2, built_in = $3`,
    [redact(remote), branch, builtIn],
  );
}

/**
 * Records `paths` as synd's, and returns the paths it wrote earlier that are no longer wanted.
 * This comes before any commit, so no crash leaves a page that nobody would remove.
 */
export async function claimFiles(pool: Pool, paths: readonly string[]): Promise<string[]> {
  const { rows } = await pool.query<{ path: string }>('SELECT path FROM synd.site_files');
  const obsolete = new Set(rows.map((row) => row.path));
  const added = paths.filter((path) => !obsolete.delete(path));
  if (added.length > 0) {
    await pool.query('INSERT INTO synd.site_files SELECT unnest($1::text[]) ON CONFLICT DO NOTHING', [added]);
  }
  return [...obsolete];
}

/** Call once the remote is known to be without them. */
export async function releaseFiles(pool: Pool, paths: readonly string[]): Promise<void> {
  if (paths.length > 0) await pool.query('DELETE FROM synd.site_files WHERE path = ANY($1)', [paths]);
}
