import type { Pool } from 'pg';
import type { AllowedApp } from '../client/types.js';
import { isoTime } from './iso-time.js';

/** The apps that hold a code or a token that still works. */
export async function listApps(pool: Pool): Promise<AllowedApp[]> {
  const { rows } = await pool.query<AllowedApp>(
    `SELECT id, client_id AS "clientId", g.scopes, may_approve AS "mayApprove",
       ${isoTime('g.created_at')} AS "createdAt", ${isoTime('max(last_used_at)')} AS "lastUsedAt"
     FROM synd.app_grants g JOIN synd.app_secrets ON grant_id = id
     WHERE NOT spent AND expires_at > now() AND g.scopes <> '{}' GROUP BY id ORDER BY g.created_at`,
  );
  return rows;
}
