import { constants, existsSync } from 'node:fs';
import { access } from 'node:fs/promises';
import { isAbsolute } from 'node:path';
import type { Pool } from 'pg';
import type { Finding } from '../../client/types.js';
import { listSitePaths } from '../../posts/store/queries.js';
import { objectToBuiltInSite } from '../../site/content/index.js';
import type { Generator } from '../../site/content/presets.js';
import { chooseBranch, rejectionStep } from '../../site/git/remote-branch.js';
import { redact, sameRemote } from '../../site/git/remote-url.js';
import { loadRejection } from '../../site/git/stored-state.js';
import { type ForeseenFiles, fetchForReading, foreseeTakeOver } from '../../site/git/take-over/foresee.js';
import { foreseePages } from '../../site/pages/take-over-rules.js';
import type { Settings } from '../settings/index.js';
import { fault, ok, warning } from './findings.js';
import { type Probe, storedTarget, withProbe } from './remote-probe.js';

const REMOTE = 'Git remote';

export async function checkRemote(settings: Settings, pool?: Pool): Promise<Finding> {
  try {
    const found = await withProbe(settings, pool, (probe) => tryRemote(probe, settings.site.content?.generator, pool));
    return (
      found ?? warning(REMOTE, 'The site is pushed only to the data folder.', 'Name yours: synd init --remote URL')
    );
  } catch (error) {
    return fault(REMOTE, error);
  }
}

async function tryRemote(probe: Probe, generator: Generator | undefined, anyPool: Pool | undefined): Promise<Finding> {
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
      // In a generator's source, a file that is in the way stops only the post that needs it.
      const files: ForeseenFiles = generator
        ? { paths: [], objection: (push) => objectToBuiltInSite(push, generator) }
        : await foreseePages(pool);
      await foreseeTakeOver({ git, remote, branch, tip, head }, files, pool);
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
