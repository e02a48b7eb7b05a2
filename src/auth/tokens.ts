import { randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import type { Actor } from '../client/types.js';
import { hashSecret, newSecret } from './secrets.js';

/** Each scope includes those before it. */
export const SCOPES = ['read', 'draft', 'approve', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

/** The name of the tokens that the command line provisions for itself. */
export const SERVICE_USER = 'synd-cli';

export interface Caller {
  readonly actor: Actor;
  readonly scope: Scope;
}

export interface Tokens {
  /** The secret is returned here once, and only its hash is kept. */
  create(name: string, scope: Scope): Promise<string>;
  identify(secret: string): Promise<Caller | undefined>;
}

export const allows = (held: Scope, needed: Scope): boolean => SCOPES.indexOf(held) >= SCOPES.indexOf(needed);

export function createTokens(pool: Pool): Tokens {
  return {
    async create(name, scope) {
      const secret = `synd_${newSecret()}`;
      await pool.query('INSERT INTO synd.tokens (id, name, scope, hash) VALUES ($1, $2, $3, $4)', [
        randomUUID(),
        name,
        scope,
        hashSecret(secret),
      ]);
      return secret;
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
