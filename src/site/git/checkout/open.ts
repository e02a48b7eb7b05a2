import { existsSync, statSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SettingError } from '../../../base/errors.js';
import { ask, type Git, gitIn } from '../command/run-git.js';
import { absoluteRemote, redact, sameRemote } from '../remote-url.js';
import type { PushTarget } from '../stored-state.js';
import { type CheckoutState, readCheckoutState } from './read-state.js';

export interface CheckoutSettings {
  readonly dir: string;
  /** The checkout is the owner's own, named by SYND_SITE_DIR, so synd may not replace it. */
  readonly isOwners: boolean;
  readonly remote: string | undefined;
  /** Undefined for the branch used so far, or else the remote's default. */
  readonly branch?: string;
  readonly builtInRemote: string;
}

export interface Checkout extends CheckoutState {
  readonly git: Git;
  readonly dir: string;
  readonly gitDir: string;
  readonly isOwners: boolean;
  readonly remote: string;
}

export const FETCH_ALL = '+refs/heads/*:refs/remotes/origin/*';
const ABANDONED_LOCK_MS = 10 * 60_000;

/** Naming `.git` keeps git from settling on a repository further up. */
async function gitDirOf(dir: string): Promise<string | undefined> {
  if (isRepository(join(dir, '.git'))) return join(dir, '.git');
  return ask(gitIn(dir), ['--git-dir=.git', 'rev-parse', '--absolute-git-dir']);
}

function isRepository(path: string): boolean {
  return existsSync(join(path, 'objects')) && existsSync(join(path, 'refs')) && hasHead(path);
}

/** A crash can leave the file empty. */
function hasHead(path: string): boolean {
  return Boolean(statSync(join(path, 'HEAD'), { throwIfNoEntry: false })?.size);
}

function originOf(config: ReadonlyMap<string, string>, dir: string): string | undefined {
  const origin = config.get('remote.origin.url');
  return origin ? absoluteRemote(origin, dir) : undefined;
}

/** Throws when the owner's folder cannot serve as the checkout. */
export async function checkCheckoutFolder(
  { dir, isOwners, remote }: CheckoutSettings,
  stored: PushTarget | undefined,
): Promise<void> {
  if (!isOwners) return;
  const refuse = (problem: string): never => {
    throw new SettingError(`SYND_SITE_DIR (--site-dir) is ${dir}, ${problem}`);
  };
  const entries = await readdir(dir).catch((error: NodeJS.ErrnoException): string[] =>
    error.code === 'ENOENT' ? [] : refuse(`which is not a readable folder (${error.code}). Name a git checkout.`),
  );
  const blank = entries.every((name) => name === '.git');
  const isCheckout = entries.length > 0 && (await gitDirOf(dir));
  if (!blank && !isCheckout) {
    refuse("which is not the top of a git checkout. Name a clone of your site's repository, or an empty folder.");
  }
  const url = isCheckout && (await ask(gitIn(dir), ['--git-dir=.git', 'config', '--get', 'remote.origin.url']));
  const origin = url && absoluteRemote(url, dir);
  if (origin && remote && !sameRemote(origin, remote)) {
    refuse(`whose origin is ${redact(origin)}, but SYND_SITE_REMOTE is ${redact(remote)}. Change or unset one.`);
  }
  if (origin || remote || (blank && stored)) return;
  refuse(
    isCheckout
      ? 'which has no remote named origin. Run `git remote add origin URL` there, or set SYND_SITE_REMOTE.'
      : 'which holds no checkout. Clone your site there, or set SYND_SITE_REMOTE and synd will.',
  );
}

/** Makes or mends the checkout, without the network. Each step can be repeated after a crash. */
export async function openCheckout(
  settings: CheckoutSettings,
  stored: PushTarget | undefined,
  signal: AbortSignal,
): Promise<Checkout> {
  const { dir, isOwners, builtInRemote } = settings;
  const git = gitIn(dir, signal);
  let gitDir = await gitDirOf(dir);
  if (!gitDir) {
    await checkCheckoutFolder(settings, stored);
    const leftovers = await readdir(dir).catch(() => []);
    if (!isOwners && leftovers.length > 0) await rename(dir, `${dir}.broken-${Date.now()}`);
    await mkdir(dir, { recursive: true });
    await git(['init', '--quiet']);
    gitDir = await git(['rev-parse', '--absolute-git-dir']);
  }
  await clearLocks(gitDir, !isOwners || existsSync(busyMark(gitDir)));
  await writeFile(busyMark(gitDir), '');

  let found = await readCheckoutState(git);
  const origin = originOf(found.config, dir);
  let remote =
    (isOwners ? (origin ?? settings.remote) : (settings.remote ?? origin)) ?? stored?.remote ?? builtInRemote;
  // The data folder has moved, and its bare repository with it.
  if (stored?.builtIn && remote === stored.remote && !existsSync(remote)) remote = builtInRemote;
  if (remote === builtInRemote) await openBuiltInRemote(remote, signal);
  if (remote !== origin) {
    await git(['config', '--replace-all', 'remote.origin.fetch', FETCH_ALL]);
    await git(['config', '--replace-all', 'remote.origin.url', remote]);
    found = await readCheckoutState(git);
  }
  return { git, dir, gitDir, isOwners, remote, ...found };
}

export async function closeCheckout({ gitDir }: Checkout): Promise<void> {
  await rm(busyMark(gitDir), { force: true });
}

/** This file exists while synd works. If it is there at the start, synd was killed, and git's lock files are its own. */
function busyMark(gitDir: string): string {
  return join(gitDir, 'synd-busy');
}

async function openBuiltInRemote(path: string, signal: AbortSignal): Promise<void> {
  await mkdir(path, { recursive: true });
  await clearLocks(path, true);
  if (isRepository(path)) return;
  await gitIn(path, signal)(['init', '--quiet', '--bare', '--initial-branch=main']);
}

async function clearLocks(gitDir: string, ours: boolean): Promise<void> {
  const refs = await readdir(join(gitDir, 'refs'), { recursive: true }).catch(() => []);
  const names = [...(await readdir(gitDir)), ...refs.map((name) => join('refs', name))];
  for (const name of names.filter((each) => each.endsWith('.lock'))) {
    const lock = await stat(join(gitDir, name)).catch(() => undefined);
    const abandoned = lock && (ours || Date.now() - lock.mtimeMs > ABANDONED_LOCK_MS);
    if (abandoned) await rm(join(gitDir, name), { force: true });
  }
}
