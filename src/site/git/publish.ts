import { createHash } from 'node:crypto';
import { type Builder, type BuiltCommit, buildCommit } from './build-commit.js';
import { type IsOurs, restoreMissing } from './checkout/move-files.js';
import { type Checkout, type CheckoutSettings, closeCheckout, openCheckout } from './checkout/open.js';
import { trackRemoteBranch, updateCheckout } from './checkout/update.js';
import { ask, FEW_PATHS } from './command/run-git.js';
import { UNPUSHED_REF } from './commit-files.js';
import { type Deploy, deployCommit } from './deploy-command.js';
import { fetchBranch, hasPushHook, pushCommit, type RemoteBranch, trackingRef } from './remote-branch.js';
import { sameRemote } from './remote-url.js';
import {
  loadPushTarget,
  loadState,
  type PushTarget,
  recordPushed,
  saveDeployed,
  savePushTarget,
  saveRejection,
  writtenAmong,
} from './stored-state.js';

export type Mode = 'build' | 'push' | 'rebuild' | 'take-over';

export interface Publisher extends Builder {
  readonly place: CheckoutSettings;
  readonly deploy: Deploy | undefined;
  /** What this process built last, for the next run to use if nothing has changed since. */
  last?: BuiltCommit;
}

export interface PushedSite {
  readonly commit: string;
  /** Files that differ from the remote's, or 0 if the last build was still good. */
  readonly changed: number;
}

interface Run {
  readonly publisher: Publisher;
  readonly checkout: Checkout;
  readonly mode: Mode;
  /** Every file is rendered and deployed anew. */
  readonly afresh: boolean;
  readonly isOurs: IsOurs;
}

const PUSH_ATTEMPTS = 5;
const BUILDS_PER_CLEANUP = 20;

/** One run over the site. The caller holds the lock. */
export async function publish(publisher: Publisher, mode: Mode, signal: AbortSignal): Promise<PushedSite> {
  const { pool } = publisher;
  const stored = await loadPushTarget(pool);
  const checkout = await openCheckout(publisher.place, stored, signal);
  try {
    const isOurs: IsOurs = (paths) => writtenAmong(pool, paths);
    const run = { publisher, checkout, mode, isOurs, afresh: mode === 'rebuild' || mode === 'take-over' };
    const { draft, branch, changed } = await commitAndPush(run, stored);
    const { commit, generation } = draft;
    if (mode === 'build') return { commit, changed };

    await updateCheckout(checkout, { ...draft, branch, pushed: true, isOurs });
    if (run.afresh) await restoreMissing(checkout, isOurs);
    await recordPushed(pool, generation, commit, draft.gone);
    publisher.last = { ...draft, base: commit, changes: [], gone: [] };
    await deploy(run, commit, signal);
    if (commit !== draft.base && generation % BUILDS_PER_CLEANUP === 0)
      await ask(checkout.git, ['gc', '--auto', '--quiet']);
    return { commit, changed };
  } finally {
    await closeCheckout(checkout);
  }
}

async function commitAndPush(
  run: Run,
  stored: PushTarget | undefined,
): Promise<{ draft: BuiltCommit; branch: string; changed: number }> {
  const { publisher, checkout, mode, afresh } = run;
  const { refs } = checkout;
  const known = stored && sameRemote(stored.remote, checkout.remote) ? stored.branch : undefined;
  const lastSeen =
    known && !afresh && (publisher.place.branch ?? known) === known ? refs.ids.get(trackingRef(known)) : undefined;
  // The remote is most likely where synd left it, and the push will tell if it is not.
  const assumed =
    known && lastSeen && lastSeen === (await loadState(publisher.pool)).base
      ? { branch: known, tip: lastSeen }
      : undefined;
  let remote = assumed ?? (await locate(run, known));
  const isInCheckout = ({ commit, base }: BuiltCommit): boolean =>
    commit === base || commit === refs.ids.get(UNPUSHED_REF);
  if (publisher.last && !isInCheckout(publisher.last)) publisher.last = undefined;

  for (let attempt = 1; ; attempt++) {
    const draft = await buildCommit(publisher, checkout, {
      branch: remote.branch,
      base: remote.tip,
      afresh,
      takeOver: mode === 'take-over',
      last: publisher.last,
    });
    const result = { draft, branch: remote.branch, changed: draft === publisher.last ? 0 : draft.changes.length };
    publisher.last = draft;
    if (remote !== assumed) await adoptBranch(run, stored, remote.branch);
    const showDraft = (): Promise<void> =>
      updateCheckout(checkout, { ...draft, branch: remote.branch, pushed: false, isOurs: run.isOurs });
    // Where nobody else looks at the files, the push need not wait for them.
    const showsFirst = publisher.place.owners || hasPushHook(checkout) || draft.commit === remote.tip;
    if (showsFirst) await showDraft();
    if (mode === 'build') return result;

    const hasMoved = ({ branch, tip }: RemoteBranch): boolean => branch !== remote.branch || tip !== remote.tip;
    if (draft.commit === remote.tip) {
      const now: RemoteBranch = remote === assumed ? await locate(run, remote.branch) : remote;
      if (!hasMoved(now)) return result;
      remote = now;
      continue;
    }
    const pushing = pushCommit(checkout, draft.commit, remote);
    // Many files move while the push is under way. A few would only slow it.
    const moving = showsFirst || (draft.changes.length > FEW_PATHS ? showDraft() : pushing.then(showDraft, showDraft));
    const [push, move] = await Promise.allSettled([pushing, moving]);
    if (move.status === 'rejected') throw move.reason;
    if (push.status === 'fulfilled') return result;
    // The remote's tip tells a refusal from a lost race or a lost reply, whatever git's wording.
    const now = await locate(run, remote.branch).catch(() => undefined);
    if (now && !hasMoved(now) && /rejected/.test(push.reason.message))
      await saveRejection(publisher.pool, push.reason.message);
    if (!now || !hasMoved(now) || attempt >= PUSH_ATTEMPTS) throw push.reason;
    remote = now;
  }
}

function locate({ publisher: { place }, checkout }: Run, known: string | undefined): Promise<RemoteBranch> {
  return fetchBranch(checkout, {
    named: place.branch,
    known: known ?? (place.owners ? checkout.refs.branch : undefined),
  });
}

/** Done only after a build on `branch`, so that one which was refused does not become the branch used so far. */
async function adoptBranch(
  { publisher, checkout }: Run,
  stored: PushTarget | undefined,
  branch: string,
): Promise<void> {
  const { pool, place } = publisher;
  const { refs } = checkout;
  const leftBehind = stored && refs.branch === stored.branch && refs.branch !== branch;
  if (leftBehind && !place.owners) {
    await trackRemoteBranch(checkout, branch);
    refs.branch = branch;
  }
  await savePushTarget(pool, { remote: checkout.remote, branch, builtIn: checkout.remote === place.builtInRemote });
}

async function deploy(
  { publisher: { pool, deploy }, checkout, afresh }: Run,
  commit: string,
  signal: AbortSignal,
): Promise<void> {
  if (!deploy) return;
  const wanted = createHash('sha256').update(`${commit} ${deploy.command}`).digest('hex');
  if (!afresh && (await loadState(pool)).deployed === wanted) return;
  await saveDeployed(pool, null);
  await deployCommit(checkout, commit, deploy, signal);
  await saveDeployed(pool, wanted);
}
