import { type Container, createChildren, createContainer, requireFinished, whenProcessed } from './container.js';
import { detailsOf } from './fault.js';
import type { ThreadsAttempt, ThreadsSending } from './recover.js';

/** Threads sometimes never finds a container, and only a new one helps. */
const MAX_EARLY_TRIES = 3;

/**
 * An attempt whose container is ready to publish. `earlier` must be known to have published nothing. Containers that
 * are not ready are saved, since new ones on each try would be too young each time.
 */
export async function prepare(
  sending: ThreadsSending,
  earlier: ThreadsAttempt | null,
): Promise<ThreadsAttempt & { containerId: string }> {
  const { connection, profile, delivery } = sending;
  const kept = earlier?.userId === profile.id && (earlier.earlyTries ?? 0) < MAX_EARLY_TRIES ? earlier : null;
  const container = (await keptContainer(sending, kept)) ?? (await newContainer(sending, kept));
  const same = kept?.containerId === container.id ? kept : null;
  const attempt = {
    startedAt: null,
    ...same,
    userId: profile.id,
    containerId: container.id,
    notBefore: same?.startedAt ? same.notBefore : container.serverTime,
  } satisfies ThreadsAttempt;
  if (container.status === 'IN_PROGRESS') await delivery.begin(attempt);
  if (container.status === 'MISSING') await delivery.begin(countEarly(attempt));
  requireFinished(connection, container);
  return attempt;
}

export function countEarly(attempt: ThreadsAttempt): ThreadsAttempt {
  return { ...attempt, earlyTries: (attempt.earlyTries ?? 0) + 1 };
}

async function keptContainer({ connection }: ThreadsSending, kept: ThreadsAttempt | null): Promise<Container | null> {
  if (!kept?.containerId) return null;
  const container = await whenProcessed(connection, kept.containerId);
  const isGone = container.status === 'MISSING' && !kept.earlyTries;
  return isGone || ['ERROR', 'EXPIRED'].includes(container.status) ? null : container;
}

async function newContainer(
  { connection, profile, part, delivery }: ThreadsSending,
  kept: ThreadsAttempt | null,
): Promise<Container> {
  const children = kept?.children ?? (await createChildren(connection, part));
  const id = await createContainer(connection, part, children, delivery.earlier.at(-1)?.id).catch(async (error) => {
    const fresh = { userId: profile.id, containerId: null, children, startedAt: null, notBefore: 0 };
    if (children.length > 0 && detailsOf(error).early) await delivery.begin(countEarly(kept?.children ? kept : fresh));
    // Carousel items publish nothing by themselves, so the attempt can be dropped. That keeps a failed item from being
    // reused.
    else if (kept?.children) await delivery.abandon();
    throw error;
  });
  return whenProcessed(connection, id);
}
