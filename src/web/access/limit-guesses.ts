import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply } from 'fastify';

const KINDS = ['token', 'review', 'provision', 'enroll', 'login'] as const;
export type GuessKind = (typeof KINDS)[number];

export const GUESSES_PER_MINUTE = 20;

declare module 'fastify' {
  interface FastifyReply {
    /** Call after a secret proved wrong. Throws a 429 once there were too many. */
    countGuess(kind: GuessKind): Promise<void>;
  }
}

/**
 * Only failures are counted and refused, so nobody can lock the owner out. That lets all callers share one
 * count, which needs no trust in a proxy's headers and which a change of address does not reset.
 */
export async function limitGuesses(app: FastifyInstance): Promise<void> {
  await app.register(rateLimit, { global: false });
  const limiters = new Map(
    KINDS.map((kind) => [
      kind,
      app.createRateLimit({ max: GUESSES_PER_MINUTE, timeWindow: 60_000, keyGenerator: () => kind }),
    ]),
  );
  app.decorateReply('countGuess', async function (this: FastifyReply, kind: GuessKind): Promise<void> {
    const limit = await limiters.get(kind)?.(this.request);
    if (!limit || limit.isAllowed || !limit.isExceeded) return;
    this.header('retry-after', limit.ttlInSeconds);
    const message =
      'That token, link or passkey is wrong, as were too many before it. Use a right one, or wait a minute.';
    throw Object.assign(new Error(message), { statusCode: 429 });
  });
}
