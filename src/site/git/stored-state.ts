import type { Pool } from 'pg';
import type { Queryable } from '../../events/transaction.js';
import { redact } from './remote-url.js';

// site_files has a row for each path that synd wants or once wrote. A path is pending from when its file may have
// changed until a push has carried it, and written once synd has put a file of its own there.

export interface PushTarget {
  readonly remote: string;
  readonly branch: string;
  /** The remote is the bare repository that synd made in its data folder. */
  readonly builtIn: boolean;
}

export async function loadPushTarget(pool: Pool): Promise<PushTarget | undefined> {
  const { rows } = await pool.query<PushTarget>('SELECT remote, branch, built_in AS "builtIn" FROM synd.site_target');
  return rows[0];
}

export async function savePushTarget(pool: Pool, { remote, branch, builtIn }: PushTarget): Promise<void> {
  await pool.query(
    `INSERT INTO synd.site_target (remote, branch, built_in) VALUES ($1, $2, $3)
     ON CONFLICT (only_row) DO UPDATE SET remote = $1, branch = $2, built_in = $3`,
    [redact(remote), branch, builtIn],
  );
}

export interface SiteState {
  /** Goes up with each build, so that a process can tell whether another has built since it did. */
  readonly generation: number;
  /** The file source's, at the last build. */
  readonly fingerprint: string | null;
  /** A commit of the remote in which every file that is not pending is right. */
  readonly base: string | null;
  /** Names the commit and the command of the last deploy that succeeded. */
  readonly deployed: string | null;
}

export async function loadState(db: Queryable): Promise<SiteState> {
  return (await db.query('SELECT generation, fingerprint, base, deployed FROM synd.site_state')).rows[0];
}

export async function saveState(db: Queryable, { generation, fingerprint, base }: SiteState): Promise<void> {
  await db.query('UPDATE synd.site_state SET (generation, fingerprint, base) = ($1, $2, $3)', [
    generation,
    fingerprint,
    base,
  ]);
}

export async function saveDeployed(db: Queryable, deployed: string | null): Promise<void> {
  await db.query('UPDATE synd.site_state SET deployed = $1', [deployed]);
}

/** Why the remote turned down the last push, until one succeeds. No dry run can find that out. */
export async function loadRejection(db: Queryable): Promise<string | null> {
  return (await db.query('SELECT rejection FROM synd.site_state')).rows[0].rejection;
}

export async function saveRejection(db: Queryable, reason: string): Promise<void> {
  await db.query('UPDATE synd.site_state SET rejection = $1', [reason.replaceAll('\0', '')]);
}

/** A pending file is rendered, or removed, by every build until one is pushed. */
export async function markPending(db: Queryable, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  await db.query(
    `INSERT INTO synd.site_files SELECT path, true, false
     FROM (SELECT unnest($1::text[]) AS path EXCEPT SELECT path FROM synd.site_files WHERE pending AND path = ANY($1)) AS unmarked
     ON CONFLICT (path) DO UPDATE SET pending = true`,
    [paths],
  );
}

/** Marks those of `paths` that synd knows, or without `paths` all that it knows. */
export async function markKnownPending(db: Queryable, paths?: readonly string[]): Promise<void> {
  await db.query(
    'UPDATE synd.site_files SET pending = true WHERE NOT pending AND ($1::text[] IS NULL OR path = ANY($1))',
    [paths],
  );
}

/** This is stored before the push, so that a crash cannot leave a file on the remote that synd does not know as its own. */
export async function markWritten(db: Queryable, paths: readonly string[]): Promise<void> {
  await db.query('UPDATE synd.site_files SET written = true WHERE path = ANY($1) AND NOT written', [paths]);
}

export async function markNotWritten(db: Queryable, paths: readonly string[]): Promise<void> {
  if (paths.length > 0) await db.query('UPDATE synd.site_files SET written = false WHERE path = ANY($1)', [paths]);
}

export async function writtenPaths(db: Queryable): Promise<Set<string>> {
  const { rows } = await db.query(`SELECT coalesce(json_agg(path), '[]') AS paths FROM synd.site_files WHERE written`);
  return new Set(rows[0].paths);
}

export async function writtenAmong(db: Queryable, paths: readonly string[]): Promise<Set<string>> {
  const { rows } = await db.query('SELECT path FROM synd.site_files WHERE path = ANY($1) AND written', [paths]);
  return new Set(rows.map((row) => row.path));
}

/** Call once the remote is known to hold `commit`. Does nothing if another build came after `generation`. */
export async function recordPushed(
  pool: Pool,
  generation: number,
  commit: string,
  gone: readonly string[],
): Promise<void> {
  await pool.query(
    `WITH current AS (UPDATE synd.site_state SET base = $2, rejection = NULL WHERE generation = $1 RETURNING 1),
       released AS (DELETE FROM synd.site_files WHERE path = ANY($3) AND EXISTS (SELECT FROM current))
     UPDATE synd.site_files SET pending = false
     WHERE pending AND path NOT IN (SELECT unnest($3::text[])) AND EXISTS (SELECT FROM current)`,
    [generation, commit, gone],
  );
}
