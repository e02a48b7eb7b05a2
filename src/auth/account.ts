import type { Pool } from 'pg';
import type { Account, Passkey, Revoked, Session } from '../client/types.js';
import { Refusal } from '../posts/errors.js';
import { isoTime } from './iso-time.js';
import { ownerName } from './names.js';

export interface AccountStore {
  read(): Promise<Account>;
  /** Takes a unique prefix of a passkey's or a session's id. A passkey's sessions end with it. */
  revoke(id: string): Promise<Revoked>;
}

export function createAccountStore(pool: Pool): AccountStore {
  async function read(): Promise<Account> {
    const created = `${isoTime('created_at')} AS "createdAt"`;
    const passkeys = await pool.query<Passkey>(
      `SELECT id, device, host, ${created}, ${isoTime('last_used_at')} AS "lastUsedAt"
       FROM synd.passkeys ORDER BY created_at`,
    );
    const sessions = await pool.query<Session>(
      `SELECT id, passkey_id AS "passkeyId", device, ${created}, ${isoTime('expires_at')} AS "expiresAt"
       FROM synd.sessions WHERE expires_at > now() ORDER BY created_at`,
    );
    return { owner: await ownerName(pool), passkeys: passkeys.rows, sessions: sessions.rows };
  }

  return {
    read,
    async revoke(prefix) {
      const { passkeys, sessions } = await read();
      const [found, ...others] = [
        ...passkeys.map(({ id }): Revoked => ({ kind: 'passkey', id })),
        ...sessions.map(({ id }): Revoked => ({ kind: 'session', id })),
      ].filter(({ id }) => prefix !== '' && id.startsWith(prefix.toLowerCase()));
      if (!found) throw new Refusal('not_found', 'No passkey or session has that id. See: synd auth list');
      if (others.length > 0) throw new Refusal('ambiguous_id', `Several ids start with ${prefix}. Give more of it.`);
      await pool.query(`DELETE FROM synd.${found.kind}s WHERE id = $1`, [found.id]);
      return found;
    },
  };
}
