import { createHmac, randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import { hashSecret, newSecret } from './secrets.js';

export const SESSION_SECONDS = 30 * 24 * 3600;

export interface OwnerSession {
  readonly id: string;
  readonly owner: string;
  readonly csrfToken: string;
}

export interface Sessions {
  /** The secret is for the cookie, and only its hash is kept. */
  start(passkeyId: string, device: string): Promise<{ id: string; secret: string; csrfToken: string }>;
  find(secret: string): Promise<OwnerSession | undefined>;
  end(id: string): Promise<void>;
  /** Lets the session review one post for an hour without its link. */
  grant(id: string, postId: string): Promise<void>;
  hasGrant(id: string, postId: string): Promise<boolean>;
  /** Like `hasGrant`, but true only once. */
  spendGrant(id: string, key: string): Promise<boolean>;
}

/** Used as a grant's post id when the grant records that the owner's passkey allowed an app to publish. */
export const consentKey = (clientId: string): string => `consent-${hashSecret(clientId).toString('hex')}`;
export const isConsentKey = (text: string): boolean => /^consent-[\da-f]{64}$/.test(text);

const csrfTokenOf = (secret: string): string => createHmac('sha256', secret).update('csrf').digest('base64url');

export function createSessions(pool: Pool): Sessions {
  return {
    async start(passkeyId, device) {
      const [id, secret] = [randomUUID(), newSecret()];
      await pool.query('DELETE FROM synd.sessions WHERE expires_at < now()');
      await pool.query(
        `INSERT INTO synd.sessions (id, hash, passkey_id, device, expires_at)
         VALUES ($1, $2, $3, $4, now() + make_interval(secs => $5))`,
        [id, hashSecret(secret), passkeyId, device, SESSION_SECONDS],
      );
      return { id, secret, csrfToken: csrfTokenOf(secret) };
    },

    async find(secret) {
      const { rows } = await pool.query<{ id: string; owner: string }>(
        'SELECT id, name AS owner FROM synd.sessions, synd.owner WHERE hash = $1 AND expires_at > now()',
        [hashSecret(secret)],
      );
      return rows[0] && { ...rows[0], csrfToken: csrfTokenOf(secret) };
    },

    async end(id) {
      await pool.query('DELETE FROM synd.sessions WHERE id = $1', [id]);
    },

    async grant(id, postId) {
      await pool.query(
        `INSERT INTO synd.review_grants (session_id, post_id, expires_at) VALUES ($1, $2, now() + interval '1 hour')
         ON CONFLICT (session_id, post_id) DO UPDATE SET expires_at = excluded.expires_at`,
        [id, postId],
      );
    },

    async hasGrant(id, postId) {
      const { rows } = await pool.query(
        'SELECT FROM synd.review_grants WHERE session_id = $1 AND post_id = $2 AND expires_at > now()',
        [id, postId],
      );
      return rows.length > 0;
    },

    async spendGrant(id, key) {
      const { rowCount } = await pool.query(
        'DELETE FROM synd.review_grants WHERE session_id = $1 AND post_id = $2 AND expires_at > now()',
        [id, key],
      );
      return Boolean(rowCount);
    },
  };
}
