import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { StepError } from '../../base/errors.js';
import { type Checkout, FETCH_ALL } from './checkout/open.js';
import { commitAt, GitFailure, gitIn } from './command/run-git.js';
import { redact } from './remote-url.js';

export interface RemoteBranch {
  readonly branch: string;
  /** Undefined until the branch's first push. */
  readonly tip: string | undefined;
}

const REFUSED_LOGIN =
  /Authentication failed|could not read (Username|Password)|Permission denied \(|Permission to .* denied|Host key verification failed|returned error: 40[13]|Repository not found/i;

export function rejectionStep(remote: string): string {
  return `Check the hooks and branch rules of ${redact(remote)}, or set SYND_SITE_BRANCH to a branch that synd may push.`;
}

export function trackingRef(branch: string): string {
  return `refs/remotes/origin/${branch}`;
}

async function reach({ git, remote }: Pick<Checkout, 'git' | 'remote'>, args: string[]): Promise<string> {
  try {
    return await git(args);
  } catch (error) {
    if (!(error instanceof GitFailure)) throw error;
    const address = redact(remote);
    const permanent = REFUSED_LOGIN.test(error.message);
    let nextStep = `Check the network, and that ${address} is a git repository.`;
    if (/rejected/.test(error.message)) nextStep = rejectionStep(remote);
    if (permanent) {
      nextStep = `Let git push to ${address} without a prompt (an ssh key and a known host, or a credential helper), then try again.`;
    }
    throw new StepError(error.message, { permanent, nextStep });
  }
}

export interface BranchChoice {
  /** SYND_SITE_BRANCH, which is made if it is missing. */
  readonly named: string | undefined;
  /** The branch used so far. */
  readonly known: string | undefined;
}

/** Asks `remote` for its branches, with their tips, and chooses the site's. There is no choice in an empty remote. */
export async function chooseBranch(
  { git, remote }: Pick<Checkout, 'git' | 'remote'>,
  { named, known }: BranchChoice,
  name = 'origin',
): Promise<{ branch: string | undefined; heads: ReadonlyMap<string, string> }> {
  const listing = await reach({ git, remote }, ['ls-remote', '--symref', '--', name, 'HEAD', 'refs/heads/*']);
  const heads = new Map(
    [...listing.matchAll(/^(\w+)\trefs\/heads\/(.+)$/gm)].map(([, id = '', head = '']) => [head, id]),
  );
  if (named) return { branch: named, heads };
  const remoteDefault = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(listing)?.[1];
  // A known branch that has vanished from a living remote was renamed.
  const isKept = known && (heads.has(known) || !remoteDefault || !(await commitAt(git, trackingRef(known))));
  const usual = remoteDefault ?? ['main', 'master', ...heads.keys()].find((head) => heads.has(head));
  return { branch: isKept ? known : usual, heads };
}

/** Finds the site's branch and fetches it. */
export async function fetchBranch(checkout: Checkout, choice: BranchChoice): Promise<RemoteBranch> {
  const { git } = checkout;
  const { branch = await unbornBranch(checkout), heads } = await chooseBranch(checkout, choice);
  const ref = trackingRef(branch);
  if (!heads.has(branch)) {
    await git(['update-ref', '-d', ref]);
    return { branch, tip: undefined };
  }
  if ((await commitAt(git, ref)) === heads.get(branch)) return { branch, tip: heads.get(branch) };
  const refspec = `+refs/heads/${branch}:${ref}`;
  await reach(checkout, ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', 'origin', refspec]);
  return { branch, tip: await commitAt(git, ref) };
}

/** Only `git clone` learns which branch an empty remote expects. */
async function unbornBranch(checkout: Checkout): Promise<string> {
  const probe = join(checkout.gitDir, 'synd-probe');
  await rm(probe, { recursive: true, force: true });
  try {
    await reach(checkout, ['-c', 'init.defaultBranch=main', 'clone', '--quiet', '--', checkout.remote, probe]);
    return await gitIn(probe)(['symbolic-ref', '--short', 'HEAD']);
  } finally {
    await rm(probe, { recursive: true, force: true });
  }
}

export function hasPushHook({ gitDir, config }: Checkout): boolean {
  return config.has('core.hookspath') || existsSync(join(gitDir, 'hooks/pre-push'));
}

/** `commit` descends from `tip`, so nothing is forced. The lease makes the push fail if the branch was rewound or removed. */
export async function pushCommit(checkout: Checkout, commit: string, { branch, tip }: RemoteBranch): Promise<void> {
  const flags = ['--quiet', '--no-signed', '--no-follow-tags', '--recurse-submodules=no'];
  const lease = `--force-with-lease=refs/heads/${branch}:${tip ?? ''}`;
  await reach(checkout, ['-c', 'pack.threads=1', 'push', ...flags, lease, 'origin', `${commit}:refs/heads/${branch}`]);
  const gitTracksIt = checkout.config.get('remote.origin.fetch') === FETCH_ALL;
  if (!gitTracksIt) await checkout.git(['update-ref', trackingRef(branch), commit]);
}
