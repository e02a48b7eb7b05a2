import { constants, existsSync } from 'node:fs';
import { access, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Pool } from 'pg';
import type { Finding } from '../../client/types.js';
import { isLoopback } from '../../posts/address.js';
import { checkPlace } from '../../site/checkout.js';
import { ask, gitIn } from '../../site/git.js';
import { loadTarget, type Target } from '../../site/ledger.js';
import { pageAnswers } from '../../site/live.js';
import { absoluteRemote, redact } from '../../site/remote-url.js';
import type { Settings } from '../settings.js';
import { fault, ok, warning } from './findings.js';

const REMOTE = 'Git remote';
const ADDRESS = 'Public address';
const timeoutMs = 30_000;

const checkoutOf = ({ home, site }: Settings): string => site.dir ?? join(home, 'site');

// The table is missing until a server has run.
const storedTarget = async (pool?: Pool): Promise<Target | undefined> =>
  pool && loadTarget(pool).catch(() => undefined);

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

export async function checkRemote(settings: Settings, pool?: Pool): Promise<Finding> {
  const { home, site } = settings;
  const dir = checkoutOf(settings);
  try {
    const place = { dir, owners: dir !== join(home, 'site'), remote: site.remote, builtInRemote: '' };
    await checkPlace(place, await storedTarget(pool));
    const remote = await siteRemoteOf(settings, pool);
    if (remote) return await tryRemote(remote, dir);
    return warning(REMOTE, 'The site is pushed only to the data folder.', 'Name yours: synd init --remote URL');
  } catch (error) {
    return fault(REMOTE, error);
  }
}

async function tryRemote(remote: string, checkout: string): Promise<Finding> {
  const address = redact(remote);
  const scratch = await mkdtemp(join(tmpdir(), 'synd-doctor-'));
  let nextStep = `Check the network, that ${address} is a git repository, and that git reaches it without a prompt.`;
  try {
    await gitIn(scratch)(['init', '--quiet']);
    // The checkout's own configuration may hold the way in.
    const git = gitIn(existsSync(join(checkout, '.git', 'HEAD')) ? checkout : scratch);
    await git(['ls-remote', '--', remote, 'HEAD'], { timeoutMs });
    nextStep = `Let this user push to ${address} without a prompt: an ssh key with write access, or a credential helper.`;
    // A dry run logs in for writing and sends nothing.
    await git(['push', '--dry-run', '--no-verify', '--', remote, ':refs/heads/synd-doctor'], { timeoutMs });
    if (isAbsolute(remote) && existsSync(remote)) await access(remote, constants.W_OK);
    return ok(REMOTE, `${address} answers, and lets synd push.`);
  } catch (error) {
    return fault(REMOTE, error, nextStep);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** `chosen` is the last SYND_BASE_URL. */
export async function checkAddress(chosen: string | null | undefined, pool?: Pool): Promise<Finding> {
  const setIt = 'Set it: synd init --base-url https://example.com';
  if (!chosen) return warning(ADDRESS, 'The site has none, so copies carry no link to it.', setIt);
  const answer = await pageAnswers(`${chosen}/`, new AbortController().signal);
  if (answer.live)
    return isLoopback(chosen)
      ? warning(ADDRESS, `${chosen} answers, but only on this machine.`, setIt)
      : ok(ADDRESS, `${chosen} answers.`);
  if (/answered 404/.test(answer.reason) && pool && !(await storedTarget(pool))) {
    return warning(ADDRESS, `${answer.reason} synd has pushed nothing yet.`, 'Check again after the first post.');
  }
  return fault(
    ADDRESS,
    answer.reason,
    "Check that your host serves the remote's branch there, or correct SYND_BASE_URL.",
  );
}
