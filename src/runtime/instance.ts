import type { Pool } from 'pg';

/** What a server leaves in Postgres for its workers. */
export interface Instance {
  readonly id: string;
  readonly keyFingerprint: string | null;
  readonly baseUrl: string | null;
  readonly reviewUrl: string | null;
}

export async function readInstance(pool: Pool): Promise<Instance> {
  const { rows } = await pool.query(
    'SELECT id, key_fingerprint AS "keyFingerprint", base_url AS "baseUrl", review_url AS "reviewUrl" FROM synd.instance',
  );
  return rows[0];
}

export async function saveInstance(
  pool: Pool,
  { keyFingerprint, baseUrl, reviewUrl }: Omit<Instance, 'id'>,
): Promise<void> {
  await pool.query('UPDATE synd.instance SET key_fingerprint = $1, base_url = $2, review_url = $3', [
    keyFingerprint,
    baseUrl,
    reviewUrl,
  ]);
}

// Two instances may share a namespace, and must not take each other's tasks.
export const taskQueueOf = ({ id }: Instance): string => `synd-${id.slice(0, 8)}`;
