import type { Pool } from 'pg';
import type { SitePost } from '../posts/ports.js';
import { type Checkout, closeCheckout, openCheckout, type Place } from './checkout.js';
import { commitSite, type Plan } from './commit.js';
import { follow, followRemoteBranch } from './follow.js';
import { ask, commitAt } from './git.js';
import { claimFiles, loadTarget, releaseFiles, saveTarget, type Target } from './ledger.js';
import type { SiteFile } from './pages.js';
import { checkedOutBranch, fetchBranch, pushCommit, type RemoteBranch, trackingRef } from './remote.js';
import { sameRemote } from './remote-url.js';
import { restoreMissing } from './working-tree.js';

export type Mode = 'build' | 'push' | 'rebuild';

export interface Publisher {
  readonly pool: Pool;
  readonly place: Place;
  readonly cache: Plan['cache'];
  listPosts(): Promise<SitePost[]>;
  filesOf(posts: readonly SitePost[]): SiteFile[];
}

export interface Outcome {
  readonly commit: string;
  readonly changed: number;
  readonly posts: number;
}

const PUSH_ATTEMPTS = 5;

/** One run over the site. The caller holds the lock. */
export async function publish(publisher: Publisher, mode: Mode, signal: AbortSignal): Promise<Outcome> {
  const stored = await loadTarget(publisher.pool);
  const checkout = await openCheckout(publisher.place, stored, signal);
  try {
    if (mode === 'rebuild') publisher.cache.clear();
    return await commitAndPush(publisher, checkout, await locate(publisher, checkout, stored, mode), mode);
  } finally {
    await closeCheckout(checkout);
  }
}

async function locate(
  { pool, place }: Publisher,
  checkout: Checkout,
  stored: Target | undefined,
  mode: Mode,
): Promise<RemoteBranch> {
  const { git, remote } = checkout;
  const known = stored && sameRemote(stored.remote, remote) ? stored.branch : undefined;
  const lastSeen = mode === 'build' && known && (await commitAt(git, trackingRef(known)));
  if (known && lastSeen) return { branch: known, tip: lastSeen };

  const current = await checkedOutBranch(checkout);
  const found = await fetchBranch(checkout, known ?? (place.owners ? current : undefined));
  const leftBehind = stored && current === stored.branch && current !== found.branch;
  if (leftBehind && !place.owners) await followRemoteBranch(checkout, found.branch);
  await saveTarget(pool, { remote, branch: found.branch, builtIn: remote === place.builtInRemote });
  return found;
}

async function commitAndPush(
  publisher: Publisher,
  checkout: Checkout,
  { branch, tip }: RemoteBranch,
  mode: Mode,
): Promise<Outcome> {
  const { pool, cache } = publisher;
  let base = tip;
  for (let attempt = 1; ; attempt++) {
    const posts = await publisher.listPosts();
    const files = publisher.filesOf(posts);
    const paths = files.map((file) => file.path);
    const obsolete = await claimFiles(pool, paths);
    const { commit, changed } = await commitSite(checkout.git, base, { files, obsolete, cache });
    const pushed = mode !== 'build';
    if (pushed && commit !== base) {
      try {
        await pushCommit(checkout, commit, branch);
      } catch (error) {
        // The remote's tip tells a refusal from a lost race or a lost reply, whatever git's wording.
        const now = await fetchBranch(checkout, branch).catch(() => undefined);
        if (now?.branch !== branch || now.tip === base || attempt === PUSH_ATTEMPTS) throw error;
        base = now.tip;
        continue;
      }
    }
    const ours = new Set([...paths, ...obsolete]);
    const isOurs = (path: string): boolean => ours.has(path);
    await follow(checkout, { branch, commit, pushed, isOurs });
    if (mode === 'rebuild') await restoreMissing(checkout, isOurs);
    if (pushed) await releaseFiles(pool, obsolete);
    if (pushed && commit !== base) await ask(checkout.git, ['gc', '--auto', '--quiet']);
    return { commit, changed, posts: posts.length };
  }
}
