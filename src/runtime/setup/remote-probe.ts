import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Pool } from 'pg';
import { checkCheckoutFolder } from '../../site/git/checkout/open.js';
import { type Refs, readCheckoutState } from '../../site/git/checkout/read-state.js';
import { ask, type Git, gitIn } from '../../site/git/command/run-git.js';
import { checkoutSettings } from '../../site/git/index.js';
import { absoluteRemote } from '../../site/git/remote-url.js';
import { loadPushTarget, type PushTarget } from '../../site/git/stored-state.js';
import type { Settings } from '../settings/index.js';

const checkoutOf = ({ home, site }: Settings): string => site.dir ?? join(home, 'site');

// The table is missing until a server has run.
export const storedTarget = async (pool?: Pool): Promise<PushTarget | undefined> =>
  pool && loadPushTarget(pool).catch(() => undefined);

/** Where the next push goes, chosen as the checkout chooses. Undefined for the repository in the data folder. */
export async function siteRemoteOf(settings: Settings, pool?: Pool): Promise<string | undefined> {
  const { home, site } = settings;
  const dir = checkoutOf(settings);
  const configured = await ask(gitIn(dir), ['--git-dir=.git', 'config', '--get', 'remote.origin.url']);
  const origin = configured && absoluteRemote(configured, dir);
  const named = site.remote && absoluteRemote(site.remote, process.cwd());
  const stored = await storedTarget(pool);
  const remote = (dir === join(home, 'site') ? named || origin : origin || named) || stored?.remote;
  return remote === join(home, 'site.git') || (stored?.builtIn && remote === stored.remote) ? undefined : remote;
}

/** A repository from which to look at the remote. */
export interface Probe {
  readonly git: Git;
  readonly remote: string;
  /** A folder that is deleted afterwards. `git` runs in it when there is no checkout. */
  readonly scratch: string;
  readonly isScratch: boolean;
  readonly named: string | undefined;
  /** Of the owner's checkout. */
  readonly checkedOut: Refs | undefined;
}

/** Undefined when the site has no remote. */
export async function withProbe<T>(
  settings: Settings,
  pool: Pool | undefined,
  work: (probe: Probe) => Promise<T>,
): Promise<T | undefined> {
  const { home, site } = settings;
  const dir = checkoutOf(settings);
  const checkout = checkoutSettings({ ...site, home });
  await checkCheckoutFolder(checkout, await storedTarget(pool));
  const remote = await siteRemoteOf(settings, pool);
  if (!remote) return undefined;
  const scratch = await mkdtemp(join(tmpdir(), 'synd-doctor-'));
  try {
    // The checkout's own configuration may hold the way in.
    const isScratch = !existsSync(join(dir, '.git'));
    const git = gitIn(isScratch ? scratch : dir);
    if (isScratch) await git(['init', '--quiet']);
    const checkedOut = checkout.isOwners && !isScratch ? (await readCheckoutState(git)).refs : undefined;
    return await work({ git, remote, scratch, isScratch, named: site.branch, checkedOut });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
