import type { Pool } from 'pg';
import { Refusal } from '../base/errors.js';

// A post's history shows names, so no token's may look like the owner's or synd's own.

/** The name of the tokens that the command line provisions for itself. */
export const SERVICE_USER = 'synd-cli';

const withoutLookalikes = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/[i1]/g, 'l')
    .replaceAll('0', 'o');

const looksLike = (name: string, others: string[]): string | undefined =>
  others.find((other) => withoutLookalikes(other) === withoutLookalikes(name));

export async function ownerName(pool: Pool): Promise<string | null> {
  return (await pool.query<{ name: string }>('SELECT name FROM synd.owner')).rows[0]?.name ?? null;
}

export async function checkTokenName(pool: Pool, name: string): Promise<void> {
  if (!/^[a-z\d][\w.-]{0,39}$/i.test(name)) {
    throw new Refusal(
      'invalid',
      "A token's name has up to 40 of a-z, 0-9, dot, dash and underscore, and starts with a letter or digit. Try: my-agent",
    );
  }
  if (looksLike(name, ['synd', SERVICE_USER, 'owner', (await ownerName(pool)) ?? ''])) {
    throw new Refusal('invalid', `A token named ${name} could pass for the owner or for synd. Choose another name.`);
  }
}

export async function checkedOwnerName(pool: Pool, given: string): Promise<string> {
  const name = given.normalize('NFC').replace(/\s+/g, ' ').trim();
  if (!name || name.length > 60 || /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/u.test(name)) {
    throw new Refusal('invalid', 'Enter your name, as plain text of up to 60 characters.');
  }
  const { rows } = await pool.query<{ name: string }>('SELECT name FROM synd.tokens');
  const taken = looksLike(name, ['synd', SERVICE_USER, ...rows.map((row) => row.name)]);
  if (taken) throw new Refusal('invalid', `A program goes by the name ${taken} here. Choose another name.`);
  return name;
}
