import type { WithLock } from '../../base/lock.js';
import type { Trouble } from '../../posts/model/post.js';
import type { PostStore } from '../../posts/store/index.js';
import type { Network } from '../networks.js';
import { blamesOtherAccount } from './own-copies.js';

/** This lock keeps the recording of a refused login apart from resuming after one, so that no post is left stopped. */
export const outageLock = (name: string): string => `outage/${name}`;

/** Whether a post that is still stuck has told the owner of this login, and no message has gone out since. */
export async function isOutageReported(posts: PostStore, name: string, network: Network | undefined): Promise<boolean> {
  const workedAt = (await network?.workedAt()) ?? 0;
  return (await posts.troubled()).some(({ troubles }) => {
    const trouble: (Trouble & { quiet?: boolean }) | undefined = troubles[name];
    return trouble?.stopped && trouble.badLogin && !trouble.quiet && Date.parse(trouble.since) >= workedAt;
  });
}

/** Call it only when the login has just passed a check. A new login may also be the one that made an older copy. */
export function resumeAfterOutage(
  { posts, withLock }: { posts: PostStore; withLock: WithLock },
  name: string,
  { isNewLogin = false } = {},
): Promise<void> {
  return withLock(outageLock(name), () =>
    posts.resume(
      ({ step, badLogin, reason }) => step === name && (badLogin || (isNewLogin && blamesOtherAccount(reason))),
    ),
  );
}
