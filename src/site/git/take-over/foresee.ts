import type { Pool } from 'pg';
import { commitAt, type Git } from '../command/run-git.js';
import { loadState } from '../stored-state.js';
import { changedSince, readOwnership, withUnpushed } from './owners-files.js';
import { refuseTakeOver, type TakeOverRules } from './refuse.js';

export interface ForeseenPush {
  readonly git: Git;
  readonly remote: string;
  readonly branch: string;
  readonly tip: string;
  /** The commit of the owner's checkout, when that is on this branch. */
  readonly head?: string;
}

export interface ForeseenFiles extends TakeOverRules {
  readonly paths: readonly string[];
}

/** Throws what the next push would, if the owner's files are in its way. Nothing is rendered or stored. */
export async function foreseeTakeOver(push: ForeseenPush, files: ForeseenFiles, pool: Pool | undefined): Promise<void> {
  const { git, tip } = push;
  const last = pool ? (await loadState(pool)).base : null;
  const pushed = (await readOwnership(pool, git, tip, await changedSince(git, last, tip))).owners;
  const owners = push.head ? await withUnpushed(git, pushed, push.head, tip) : pushed;
  await refuseTakeOver({ ...push, owners, paths: files.paths, hasMoved: tip !== last }, files);
}

/** Brings the commits and trees of the branch into the repository that `git` runs in, and moves none of its refs. */
export async function fetchForReading({ git, remote, branch, tip }: ForeseenPush, isScratch: boolean): Promise<void> {
  if (await commitAt(git, tip)) return;
  const flags = ['--quiet', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head', '--no-auto-gc'];
  // The filter leaves a repository that depends on the remote, which suits only one that is about to be deleted.
  await git(['fetch', ...flags, ...(isScratch ? ['--filter=blob:none'] : []), '--', remote, `refs/heads/${branch}`]);
}
