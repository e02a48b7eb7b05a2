import type { Pool } from 'pg';
import { chooseBranch } from '../../../site/git/remote-branch.js';
import { sameRemote } from '../../../site/git/remote-url.js';
import { fetchForReading } from '../../../site/git/take-over/foresee.js';
import type { Settings } from '../../settings/index.js';
import { storedTarget, withProbe } from '../remote-probe.js';
import { copySource, type Source } from './source.js';

/** Gives `read` the site's branch, for as long as it runs. Undefined with no remote, or no such branch. */
export function readRemoteSource<T>(
  settings: Settings,
  pool: Pool | undefined,
  read: (source: Source) => T,
): Promise<T | undefined> {
  return withProbe(settings, pool, async (probe) => {
    const { git, remote, named, scratch } = probe;
    const stored = await storedTarget(pool);
    const known = stored && sameRemote(stored.remote, remote) ? stored.branch : probe.checkedOut?.branch;
    const { branch, heads } = await chooseBranch(probe, { named, known }, remote);
    const tip = branch && heads.get(branch);
    if (!branch || !tip) return undefined;
    const textsOnly = ['--quiet', '--no-tags', '--no-recurse-submodules', '--depth=1', '--filter=blob:limit=100k'];
    if (probe.isScratch) await git(['fetch', ...textsOnly, '--', remote, `refs/heads/${branch}`]);
    else await fetchForReading({ git, remote, branch, tip }, false);
    return read(await copySource(git, probe.isScratch ? 'FETCH_HEAD' : tip, scratch));
  });
}
