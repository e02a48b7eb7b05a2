import type { Pool } from 'pg';

/** What a server leaves in Postgres for its workers. */
export interface Instance {
  readonly id: string;
  readonly keyFingerprint: string | null;
  readonly baseUrl: string | null;
  readonly reviewUrl: string | null;
  readonly publicUrl: string | null;
  /** The last SYND_BASE_URL. A start that forgets it must not fill the real site with links to localhost. */
  readonly chosenBaseUrl: string | null;
  /** A hash of the settings with which the whole site was last built. */
  readonly siteFingerprint: string | null;
}

export async function readInstance(pool: Pool): Promise<Instance> {
  const { rows } = await pool.query(
    `SELECT id, key_fingerprint AS "keyFingerprint", base_url AS "baseUrl", review_url AS "reviewUrl",
            public_url AS "publicUrl", chosen_base_url AS "chosenBaseUrl", site_fingerprint AS "siteFingerprint"
     FROM synd.instance`,
  );
  return rows[0];
}

export async function saveInstance(pool: Pool, instance: Omit<Instance, 'id' | 'siteFingerprint'>): Promise<void> {
  const { keyFingerprint, baseUrl, reviewUrl, chosenBaseUrl, publicUrl } = instance;
  await pool.query(
    'UPDATE synd.instance SET key_fingerprint = $1, base_url = $2, review_url = $3, chosen_base_url = $4, public_url = $5',
    [keyFingerprint, baseUrl, reviewUrl, chosenBaseUrl, publicUrl],
  );
}

export async function saveSiteFingerprint(pool: Pool, fingerprint: string): Promise<void> {
  await pool.query('UPDATE synd.instance SET site_fingerprint = $1', [fingerprint]);
}

// Two instances may share a namespace, and must not take each other's tasks.
export const taskQueueOf = ({ id }: Instance): string => `synd-${id.slice(0, 8)}`;
