import { trackRemoteBranch } from './checkout/update.js';
import { isAfresh, type Publishing } from './publishing.js';
import { fetchBranch, type RemoteBranch, trackingRef } from './remote-branch.js';
import { sameRemote } from './remote-url.js';
import { loadState, savePushTarget } from './stored-state.js';

export interface FoundBranch extends RemoteBranch {
  /** The remote was not asked: this is where synd last left it. */
  readonly isAssumed?: boolean;
}

/** Asking the remote costs a round trip. It is nearly always where synd left it, and the push fails if it is not. */
export async function assumeOrFetchBranch(publishing: Publishing): Promise<FoundBranch> {
  const { publisher, checkout, mode, stored } = publishing;
  const branch = stored && sameRemote(stored.remote, checkout.remote) ? stored.branch : undefined;
  if (branch && !isAfresh(mode) && (publisher.settings.branch ?? branch) === branch) {
    const tip = checkout.refs.ids.get(trackingRef(branch));
    if (tip && tip === (await loadState(publisher.pool)).base) return { branch, tip, isAssumed: true };
  }
  return refetchBranch(publishing, branch);
}

/** `known` is the branch used so far. */
export function refetchBranch({ publisher, checkout }: Publishing, known: string | undefined): Promise<FoundBranch> {
  const checkedOut = checkout.isOwners ? checkout.refs.branch : undefined;
  return fetchBranch(checkout, { named: publisher.settings.branch, known: known ?? checkedOut });
}

/** Call it only after a build on `branch`, so that a branch which was refused does not become the one used so far. */
export async function rememberBranch({ publisher, checkout, stored }: Publishing, branch: string): Promise<void> {
  const { refs, remote } = checkout;
  const isOnOldBranch = stored && refs.branch === stored.branch && refs.branch !== branch;
  if (isOnOldBranch && !checkout.isOwners) {
    await trackRemoteBranch(checkout, branch);
    refs.branch = branch;
  }
  await savePushTarget(publisher.pool, { remote, branch, builtIn: remote === publisher.settings.builtInRemote });
}
