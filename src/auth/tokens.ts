import { randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import { Refusal } from '../base/errors.js';
import type { Actor, Token } from '../client/types.js';
import type { Rights } from '../posts/rules/commands.js';
import { isoTime } from './iso-time.js';
import { checkTokenName, SERVICE_USER } from './names.js';
import { hashSecret, newSecret } from './secrets.js';

/** Each scope includes those before it. */
export const SCOPES = ['read', 'draft', 'approve', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

export interface Caller {
  readonly actor: Actor;
  readonly scope: Scope;
}

export interface Tokens {
  /** The secret is returned here once, and only its hash is kept. */
  create(name: string, scope: Scope): Promise<string>;
  /** A full token for the command line, whose name no other token may take. */
  provision(): Promise<string>;
  list(): Promise<Token[]>;
  /** The command line's tokens share a name, so there may be several. */
  revoke(name: string): Promise<Token[]>;
  identify(secret: string): Promise<Caller | undefined>;
}

export const allows = (held: Scope, needed: Scope): boolean => SCOPES.indexOf(held) >= SCOPES.indexOf(needed);

export const rightsOf = ({ scope }: Caller): Rights => ({ draftsOnly: !allows(scope, 'approve') });

const COLUMNS = `name, scope, ${isoTime('created_at')} AS "createdAt"`;

export function createTokens(pool: Pool): Tokens {
  async function insert(name: string, scope: Scope): Promise<string> {
    const secret = `synd_${newSecret()}`;
    const { rowCount } = await pool.query(
      'INSERT INTO synd.tokens (id, name, scope, hash) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING',
      [randomUUID(), name, scope, hashSecret(secret)],
    );
    if (rowCount) return secret;
    throw new Refusal(
      'invalid',
      `A token is named ${name} already. Choose another name, or: synd token revoke ${name}`,
    );
  }

  return {
    async create(name, scope) {
      await checkTokenName(pool, name);
      return insert(name, scope);
    },

    provision: () => insert(SERVICE_USER, 'admin'),

    list: async () => (await pool.query<Token>(`SELECT ${COLUMNS} FROM synd.tokens ORDER BY created_at`)).rows,

    async revoke(name) {
      const { rows } = await pool.query<Token>(
        `DELETE FROM synd.tokens WHERE lower(name) = lower($1) RETURNING ${COLUMNS}`,
        [name],
      );
      if (rows.length > 0) return rows;
      throw new Refusal('not_found', `No token is named ${name}. See: synd token list`);
    },

    async identify(secret) {
      const { rows } = await pool.query<{ name: string; scope: Scope }>(
        'SELECT name, scope FROM synd.tokens WHERE hash = $1',
        [hashSecret(secret)],
      );
      return rows[0] && { actor: { type: 'token', name: rows[0].name }, scope: rows[0].scope };
    },
  };
}
