import { createHmac, randomBytes } from 'node:crypto';
import { sameSecret } from './secrets.js';

const LIFE_MS = 5 * 60_000;

interface Challenges {
  issue(purpose: string): string;
  /** True once for each challenge, while it is fresh. It comes in base64url, as the browser signed it. */
  spend(purpose: string, encoded: string): boolean;
}

/**
 * Challenges are signed rather than stored, so a stranger who asks for many cannot fill a table or displace the
 * owner's.
 */
export function createChallenges(now: () => number = Date.now): Challenges {
  const key = randomBytes(32);
  const spent = new Map<string, number>();
  const signed = (purpose: string, body: string): string =>
    `${body}.${createHmac('sha256', key).update(`${purpose}\n${body}`).digest('base64url')}`;

  return {
    issue: (purpose) => signed(purpose, `${now() + LIFE_MS}.${randomBytes(16).toString('base64url')}`),

    spend(purpose, encoded) {
      for (const [old, end] of spent) if (end < now()) spent.delete(old);
      const challenge = Buffer.from(encoded, 'base64url').toString();
      const [end, nonce] = challenge.split('.');
      if (!sameSecret(challenge, signed(purpose, `${end}.${nonce}`))) return false;
      if (Number(end) <= now() || spent.has(challenge)) return false;
      spent.set(challenge, Number(end));
      return true;
    },
  };
}
