import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';

export interface PublicLimits {
  /** For one sender. All senders together get ten times as many. */
  readonly perMinute?: number;
  /** A caller with a right secret is not counted, so that strangers cannot lock the owner's apps out. */
  isKnown?(request: FastifyRequest): Promise<boolean>;
}

/**
 * Limits the routes of `scope` together, before a body is read. Past a limit it sets Retry-After and throws an
 * error with `statusCode` 429.
 */
export function publicLimits(scope: FastifyInstance, { perMinute = 60, isKnown }: PublicLimits = {}): void {
  const limiter = (max: number, keyGenerator: typeof senderOf): ReturnType<FastifyInstance['createRateLimit']> =>
    scope.createRateLimit({ max, keyGenerator, timeWindow: 60_000 });
  // The limit on all senders still works when a sender forges its address in X-Forwarded-For.
  const limiters = [
    { whose: 'your address', count: limiter(perMinute, senderOf) },
    { whose: 'all senders together', count: limiter(10 * perMinute, () => 'all') },
  ];
  scope.addHook('onRequest', async (request: FastifyRequest, reply: FastifyReply) => {
    if (await isKnown?.(request)) return;
    for (const { whose, count } of limiters) {
      const limit = await count(request);
      if (limit.isAllowed || !limit.isExceeded) continue;
      const seconds = Math.max(1, limit.ttlInSeconds);
      reply.header('retry-after', seconds);
      const message = `More than ${limit.max} requests came from ${whose} in a minute, so this one was not taken. Send it again in ${seconds} s.`;
      throw Object.assign(new Error(message), { statusCode: 429 });
    }
  });
}

/** A peer on a private network is taken for the proxy, which appends its own peer to X-Forwarded-For. */
function senderOf({ ip, headers }: FastifyRequest): string {
  if (!ipaddr.isValid(ip ?? '')) return 'unknown';
  const forwarded = String(headers['x-forwarded-for']).split(',').at(-1)?.trim() ?? '';
  const isProxied = ipaddr.process(ip).range() !== 'unicast' && ipaddr.isValid(forwarded);
  const address = ipaddr.process(isProxied ? forwarded : ip);
  // One IPv6 customer has a whole /64, so only the first eight bytes identify a sender.
  return address.toByteArray().slice(0, 8).join('.');
}
