import type { Pool } from 'pg';
import { Refusal } from '../base/errors.js';
import type { Account, Passkey, Revoked, Session } from '../client/types.js';
import { listApps } from './apps.js';
import { isoTime } from './iso-time.js';
import { ownerName } from './names.js';

export interface AccountStore {
  read(): Promise<Account>;
  /** Takes a unique prefix of the id of a passkey, a session or an app. A passkey's sessions end with it. */
  revoke(id: string): Promise<Revoked>;
}

const TABLES = { passkey: 'passkeys', session: 'sessions', app: 'app_grants' };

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
    return {
      owner: await ownerName(pool),
      passkeys: passkeys.rows,
      sessions: sessions.rows,
      apps: await listApps(pool),
    };
  }

  return {
    read,
    async revoke(prefix) {
      const { passkeys, sessions, apps } = await read();
      const [found, ...others] = [
        ...passkeys.map(({ id }): Revoked => ({ kind: 'passkey', id })),
        ...sessions.map(({ id }): Revoked => ({ kind: 'session', id })),
        ...apps.map(({ id }): Revoked => ({ kind: 'app', id })),
      ].filter(({ id }) => prefix !== '' && id.startsWith(prefix.toLowerCase()));
      if (!found) throw new Refusal('not_found', 'No passkey, session or app has that id. See: synd auth list');
      if (others.length > 0) throw new Refusal('ambiguous_id', `Several ids start with ${prefix}. Give more of it.`);
      await pool.query(`DELETE FROM synd.${TABLES[found.kind]} WHERE id = $1`, [found.id]);
      return found;
    },
  };
}
