import { randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import { inTransaction, type Queryable } from '../events/transaction.js';
import { hashSecret, newSecret } from './secrets.js';

/** How long each kind of secret lasts. Using an access token extends its life, because most apps never refresh. */
export const LIFE_SECONDS = { code: 600, access: 90 * 86_400, refresh: 180 * 86_400 } as const;
type Kind = keyof typeof LIFE_SECONDS;

/** What the owner allowed an IndieAuth client. */
export interface Consent {
  readonly clientId: string;
  readonly redirectUri: string;
  /** Null when the owner let the client go without PKCE. */
  readonly challenge: string | null;
  readonly scopes: string[];
  readonly mayApprove: boolean;
}

interface AppToken extends Pick<Consent, 'clientId' | 'scopes' | 'mayApprove'> {
  /** In seconds since 1970. */
  readonly issuedAt: number;
  readonly expiresAt: number;
}

export interface Exchange {
  readonly consent: Consent;
  readonly tokens?: { readonly access: string; readonly refresh: string; readonly scopes: string[] };
}

export interface AppGrants {
  /** Returns the authorization code. Of codes and tokens only hashes are kept. */
  open(consent: Consent): Promise<string>;
  /**
   * Spends a code or a refresh token for tokens of the scopes that `decide` returns, if any. When `decide` throws,
   * nothing is spent. One that was spent before has leaked, so its grant ends.
   */
  exchange(
    kind: 'code' | 'refresh',
    secret: string,
    decide: (consent: Consent) => string[],
  ): Promise<Exchange | 'reused' | undefined>;
  identify(accessToken: string): Promise<AppToken | undefined>;
  /** Ends the grant that a token belongs to. */
  revoke(token: string): Promise<void>;
}

async function mint(db: Queryable, grantId: string, kind: Kind, scopes: string[]): Promise<string> {
  const secret = `synd_${kind}_${newSecret()}`;
  await db.query(
    `INSERT INTO synd.app_secrets (hash, grant_id, kind, scopes, expires_at)
     VALUES ($1, $2, $3, $4, now() + make_interval(secs => $5))`,
    [hashSecret(secret), grantId, kind, scopes, LIFE_SECONDS[kind]],
  );
  return secret;
}

export function createAppGrants(pool: Pool): AppGrants {
  return {
    open: ({ clientId, redirectUri, challenge, scopes, mayApprove }) =>
      inTransaction(pool, async (db) => {
        await db.query(
          'DELETE FROM synd.app_grants WHERE id NOT IN (SELECT grant_id FROM synd.app_secrets WHERE expires_at > now())',
        );
        const id = randomUUID();
        await db.query(
          `INSERT INTO synd.app_grants (id, client_id, redirect_uri, challenge, scopes, may_approve)
           VALUES ($1, $2, $3, $4, $5, $6)`,
          [id, clientId, redirectUri, challenge, scopes, mayApprove],
        );
        return mint(db, id, 'code', scopes);
      }),

    exchange: (kind, secret, decide) =>
      inTransaction(pool, async (db) => {
        const hash = hashSecret(secret);
        const { rows } = await db.query<Consent & { id: string }>(
          `SELECT id, client_id AS "clientId", redirect_uri AS "redirectUri", challenge, scopes, may_approve AS "mayApprove"
           FROM synd.app_grants
           WHERE id = (SELECT grant_id FROM synd.app_secrets WHERE hash = $1 AND kind = $2 AND (spent OR expires_at > now()))
           FOR UPDATE`,
          [hash, kind],
        );
        const [consent] = rows;
        if (!consent) return undefined;
        // `decide` checks the request first, so that someone who saw a code but lacks its verifier cannot end the
        // grant.
        const scopes = decide(consent);
        const fresh = await db.query('UPDATE synd.app_secrets SET spent = true WHERE hash = $1 AND NOT spent', [hash]);
        if (!fresh.rowCount) {
          await db.query('DELETE FROM synd.app_grants WHERE id = $1', [consent.id]);
          return 'reused';
        }
        if (scopes.length === 0) return { consent };
        await db.query(`DELETE FROM synd.app_secrets WHERE grant_id = $1 AND kind = 'access'`, [consent.id]);
        const access = await mint(db, consent.id, 'access', scopes);
        return { consent, tokens: { access, refresh: await mint(db, consent.id, 'refresh', consent.scopes), scopes } };
      }),

    async identify(accessToken) {
      const { rows } = await pool.query<AppToken>(
        `UPDATE synd.app_secrets s SET last_used_at = now(), expires_at = now() + make_interval(secs => $2)
         FROM synd.app_grants g WHERE g.id = grant_id AND hash = $1 AND kind = 'access' AND expires_at > now()
         RETURNING client_id AS "clientId", s.scopes, may_approve AS "mayApprove",
           floor(extract(epoch FROM s.created_at))::float8 AS "issuedAt",
           floor(extract(epoch FROM expires_at))::float8 AS "expiresAt"`,
        [hashSecret(accessToken), LIFE_SECONDS.access],
      );
      return rows[0];
    },

    async revoke(token) {
      await pool.query(
        `DELETE FROM synd.app_grants WHERE id = (SELECT grant_id FROM synd.app_secrets WHERE hash = $1 AND kind <> 'code')`,
        [hashSecret(token)],
      );
    },
  };
}
