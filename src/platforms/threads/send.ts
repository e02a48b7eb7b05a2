import type { RemotePart } from '../../posts/copy.js';
import { StepError } from '../../posts/errors.js';
import { type Container, createContainer, requireFinished, whenProcessed } from './container.js';
import { outcomeOf, WHEN_DOWN } from './fault.js';
import { publish, readPost, toRemote } from './posts.js';
import { type Attempt, claimName, recover, type Sending } from './recover.js';

/** Threads has no idempotency key. The container stands in for one, since its status says whether it was published. */
export async function send(sending: Sending): Promise<RemotePart> {
  const { connection, profile, services, delivery } = sending;
  const earlier = delivery.attempt as Attempt | null;
  const found = earlier && (await recover(sending, earlier));
  if (found) return found;

  const container = await prepare(sending, earlier);
  const attempt = { userId: profile.id, containerId: container.id, notBefore: container.serverTime };
  // Saved, so that the next try waits for this container and does not start over.
  if (container.status === 'IN_PROGRESS') await delivery.begin({ ...attempt, startedAt: null } satisfies Attempt);
  requireFinished(connection, container);

  await delivery.begin({ ...attempt, startedAt: Date.now() } satisfies Attempt);
  const id = await publish(connection, container.id).catch(async (error: unknown) => {
    // After an unanswered request, a refusal could mean that the container has just been published.
    if (outcomeOf(error) !== 'unknown' && earlier?.containerId !== container.id) await delivery.abandon();
    throw error;
  });
  await services.vault.set(claimName(id), container.id);
  const post = await readPost(connection, id).catch((error: unknown) => {
    if (outcomeOf(error) !== 'missing') throw error;
    throw new StepError('Threads does not show the new post yet', { nextStep: WHEN_DOWN });
  });
  return toRemote(post, profile.username);
}

async function prepare({ connection, profile, part, delivery }: Sending, earlier: Attempt | null): Promise<Container> {
  if (earlier?.userId === profile.id) {
    const kept = await whenProcessed(connection, earlier.containerId);
    if (!['ERROR', 'EXPIRED', 'MISSING'].includes(kept.status)) return kept;
  }
  return whenProcessed(connection, await createContainer(connection, part, delivery.earlier.at(-1)?.id));
}
