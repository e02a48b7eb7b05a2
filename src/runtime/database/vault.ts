import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { Pool } from 'pg';
import type { Vault } from '../../base/vault.js';

// Stored as nonce, tag, ciphertext. The name is authenticated too, so a value cannot be moved to another row.
const CIPHER = 'aes-256-gcm';
const NONCE_END = 12;
const TAG_END = 28;

export function createVault(pool: Pool, key: Buffer): Vault {
  return {
    async get<T>(name: string): Promise<T | undefined> {
      const { rows } = await pool.query<{ sealed: Buffer }>('SELECT sealed FROM synd.vault WHERE name = $1', [name]);
      return rows[0] && (unseal(key, name, rows[0].sealed) as T | undefined);
    },
    async set(name, value) {
      await pool.query('INSERT INTO synd.vault VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET sealed = $2', [
        name,
        seal(key, name, value),
      ]);
    },
    async delete(name) {
      await pool.query('DELETE FROM synd.vault WHERE name = $1', [name]);
    },
  };
}

function seal(key: Buffer, name: string, value: unknown): Buffer {
  const nonce = randomBytes(NONCE_END);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(name));
  const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), text]);
}

function unseal(key: Buffer, name: string, sealed: Buffer): unknown {
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_END)).setAAD(Buffer.from(name));
    decipher.setAuthTag(sealed.subarray(NONCE_END, TAG_END));
    return JSON.parse(Buffer.concat([decipher.update(sealed.subarray(TAG_END)), decipher.final()]).toString());
  } catch {
    return undefined;
  }
}
