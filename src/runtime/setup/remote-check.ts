import { constants, existsSync } from 'node:fs';
import { access, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Pool } from 'pg';
import type { Finding } from '../../client/types.js';
import { listSitePaths } from '../../posts/store/queries.js';
import { checkCheckoutFolder } from '../../site/git/checkout/open.js';
import { type Refs, readCheckoutState } from '../../site/git/checkout/read-state.js';
import { ask, type Git, gitIn } from '../../site/git/command/run-git.js';
import { checkoutSettings } from '../../site/git/index.js';
import { chooseBranch, rejectionStep } from '../../site/git/remote-branch.js';
import { absoluteRemote, redact, sameRemote } from '../../site/git/remote-url.js';
import { loadPushTarget, loadRejection, type PushTarget } from '../../site/git/stored-state.js';
import { fetchForReading, foreseeTakeOver } from '../../site/git/take-over/foresee.js';
import { foreseePages } from '../../site/pages/take-over-rules.js';
import type { Settings } from '../settings/index.js';
import { fault, ok, warning } from './findings.js';

const REMOTE = 'Git remote';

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

export async function checkRemote(settings: Settings, pool?: Pool): Promise<Finding> {
  const { home, site } = settings;
  const dir = checkoutOf(settings);
  const scratch = await mkdtemp(join(tmpdir(), 'synd-doctor-'));
  try {
    const checkout = checkoutSettings({ ...site, home });
    await checkCheckoutFolder(checkout, await storedTarget(pool));
    const remote = await siteRemoteOf(settings, pool);
    if (!remote)
      return warning(REMOTE, 'The site is pushed only to the data folder.', 'Name yours: synd init --remote URL');
    // The checkout's own configuration may hold the way in.
    const isScratch = !existsSync(join(dir, '.git'));
    const git = gitIn(isScratch ? scratch : dir);
    if (isScratch) await git(['init', '--quiet']);
    const checkedOut = checkout.isOwners && !isScratch ? (await readCheckoutState(git)).refs : undefined;
    return await tryRemote({ git, remote, isScratch, named: site.branch, checkedOut }, pool);
  } catch (error) {
    return fault(REMOTE, error);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

interface Probe {
  readonly git: Git;
  readonly remote: string;
  readonly isScratch: boolean;
  readonly named: string | undefined;
  /** Of the owner's checkout. */
  readonly checkedOut: Refs | undefined;
}

async function tryRemote(probe: Probe, anyPool: Pool | undefined): Promise<Finding> {
  const { git, remote, named } = probe;
  const address = redact(remote);
  const stored = await storedTarget(anyPool);
  // The tables may be missing, or an older release's, until a server has run.
  const rejection = anyPool && (await loadRejection(anyPool).catch(() => undefined));
  const pool = rejection === undefined ? undefined : anyPool;
  const used = stored && sameRemote(stored.remote, remote) ? stored.branch : undefined;
  const { branch, heads } = await chooseBranch(probe, { named, known: used ?? probe.checkedOut?.branch }, remote);
  const tip = branch && heads.get(branch);
  const isNew = !used || used !== branch;
  const count = anyPool ? (await listSitePaths(anyPool).catch(() => [])).length : 0;
  const gets = `${count} ${count === 1 ? 'post' : 'posts'}`;
  try {
    if (branch && tip) {
      await fetchForReading({ git, remote, branch, tip }, probe.isScratch);
      const head = probe.checkedOut?.branch === branch ? probe.checkedOut.head : undefined;
      await foreseeTakeOver({ git, remote, branch, tip, head }, await foreseePages(pool), pool);
    }
  } catch (error) {
    const found = fault(REMOTE, error);
    return isNew ? { ...found, detail: `${found.detail} It would get ${gets}.` } : found;
  }
  try {
    // A dry run logs in for writing and sends nothing.
    await git(['push', '--dry-run', '--no-verify', '--', remote, ':refs/heads/synd-doctor'], { timeoutMs: 30_000 });
    if (isAbsolute(remote) && existsSync(remote)) await access(remote, constants.W_OK);
  } catch (error) {
    const nextStep = `Let this user push to ${address} without a prompt: an ssh key with write access, or a credential helper.`;
    return fault(REMOTE, error, nextStep);
  }
  if (!isNew && rejection)
    return fault(
      REMOTE,
      `The last push to ${branch} was turned down. ${rejection}`,
      `${rejectionStep(remote)} Then run \`synd rebuild\`.`,
    );
  const plan = isNew ? ` ${branch ? `Its branch ${branch}` : 'It'} will get ${gets}.` : '';
  return ok(
    REMOTE,
    `${address} answers, and accepts the login.${plan} Only a push shows whether the branch is protected.`,
  );
}
