import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { diff, type FileChange } from '../command/diff.js';
import { ask, commitAt, emptyTree, GitFailure, records } from '../command/run-git.js';
import { BY_SYND, identity, TRAILER } from '../commit-files.js';
import { finishMove, type IsOurs, indexInfo, moveTo } from './move-files.js';
import type { Checkout } from './open.js';

export interface CheckoutUpdate {
  readonly branch: string;
  readonly commit: string;
  readonly pushed: boolean;
  readonly isOurs: IsOurs;
  /** The remote's tip that `commit` was made on, and how they differ. */
  readonly base: string | undefined;
  readonly changes: readonly FileChange[];
}

/** Git leaves these while the owner is in the middle of something. synd itself starts none of them. */
const OWNER_AT_WORK = ['index.lock', 'MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply'];

/** Brings the checkout up to `commit`, unless that would disturb the owner. It keeps `checkout.refs` in step. */
export async function updateCheckout(checkout: Checkout, destination: CheckoutUpdate): Promise<void> {
  const { branch, commit, pushed, isOurs, base, changes } = destination;
  const { git, gitDir, refs } = checkout;
  if (OWNER_AT_WORK.some((name) => existsSync(join(gitDir, name)))) return;
  const resumed = await finishMove(checkout, isOurs);
  const head = (!resumed && refs.head) || (await commitAt(git, 'HEAD'));
  refs.head = head;
  if (head === commit) return;
  const move = async (to: string, known?: readonly FileChange[]): Promise<void> => {
    if (await moveTo(checkout, head, to, isOurs, known)) refs.head = to;
  };
  if (!head) {
    await git(['symbolic-ref', 'HEAD', `refs/heads/${branch}`]);
    await trackRemoteBranch(checkout, branch);
    refs.branch = branch;
  }
  if (refs.branch !== branch) return;
  if (head === base) return move(commit, changes);
  if (!head) return move(commit);

  // When synd's own checkout changes to another branch, the commits of the last one are safe on the remote.
  const unpushed = [`${commit}..${head}`, ...(checkout.isOwners ? [] : ['--not', '--remotes=origin'])];
  const ownersCommit = await git(['rev-list', '--max-count=1', '--invert-grep', ...BY_SYND, ...unpushed]);
  if (!ownersCommit) return move(commit);
  // synd's commit is merged only once it is pushed. Until then it may be dropped, which a merge would prevent.
  const merged = pushed && (await merge(checkout, head, commit, isOurs));
  if (merged) await move(merged);
}

/** Makes the checked-out branch follow `branch` on the remote. */
export async function trackRemoteBranch({ git }: Checkout, branch: string): Promise<void> {
  const local = (await ask(git, ['symbolic-ref', '--quiet', 'HEAD']))?.replace('refs/heads/', '');
  if (!local) return;
  await git(['config', `branch.${local}.remote`, 'origin']);
  await git(['config', `branch.${local}.merge`, `refs/heads/${branch}`]);
}

/** Merges in a separate index, where synd's files win. Undefined when no merge is needed, or other files conflict. */
async function merge(checkout: Checkout, head: string, commit: string, isOurs: IsOurs): Promise<string | undefined> {
  const { git, gitDir } = checkout;
  const base = await ask(git, ['merge-base', head, commit]);
  if (base === commit) return undefined;
  const log = ['log', '--no-show-signature', '--no-merges', '--no-renames', '--format=', '--name-only', '-z'];
  const dropped = new Set(records(await git([...log, ...BY_SYND, `${commit}..${head}`])));
  const changes = await diff(checkout, head, commit);
  const incoming = new Set((await diff(checkout, base, commit)).map((change) => change.path));
  const written = await isOurs([...incoming]);
  const ours = changes.filter(({ path }) => dropped.has(path) || written.has(path));
  const { name, email } = identity(checkout);
  const env = { GIT_INDEX_FILE: join(gitDir, 'synd-index') };
  await rm(env.GIT_INDEX_FILE, { force: true });
  await git(['read-tree', '-i', '-m', '--aggressive', base ?? (await emptyTree(git)), head, commit], { env });
  await git(['update-index', '-z', '--index-info'], { env, input: indexInfo(ours) });
  const tree = await git(['write-tree'], { env }).catch((error) => {
    if (!(error instanceof GitFailure)) throw error;
  });
  if (!tree) return undefined;
  const who = ['-c', `user.name=${name}`, '-c', `user.email=${email}`];
  const message = `Merge the published site\n\n${TRAILER}`;
  return git([...who, 'commit-tree', '--no-gpg-sign', '-p', head, '-p', commit, '-m', message, tree]);
}
