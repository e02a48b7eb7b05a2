import type { Pool } from 'pg';
import { pageFile } from '../../../posts/model/address.js';
import { listGoProgramPosts, listSitePaths } from '../../../posts/store/queries.js';
import { RANK } from '../../pages/planned-files.js';
import { commitAt, type Git } from '../command/run-git.js';
import { loadState } from '../stored-state.js';
import { changedSince, readOwnership, withUnpushed } from './owners-files.js';
import { goProgramFiles, refuseTakeOver } from './refuse.js';

export interface ForeseenPush {
  readonly git: Git;
  readonly remote: string;
  readonly branch: string;
  readonly tip: string;
  /** The commit of the owner's checkout, when that is on this branch. */
  readonly head?: string;
}

/** What a site has even before its first post. */
const EVERY_SITE = [
  ...['index.html', '404.html', 'style.css', 'robots.txt', 'feed.xml', 'atom.xml', 'feed.json'],
  ...['sitemap.xml', 'sitemaps/0.xml', 'tags/index.html', 'archive/index.html'],
];

/** Throws what the next push would, if the owner's files are in its way. Nothing is rendered or stored. */
export async function foreseeTakeOver(push: ForeseenPush, pool: Pool | undefined): Promise<void> {
  const { git, tip } = push;
  const last = pool ? (await loadState(pool)).base : null;
  const pushed = (await readOwnership(pool, git, tip, await changedSince(git, last, tip))).owners;
  const owners = push.head ? await withUnpushed(git, pushed, push.head, tip) : pushed;
  const fromGo = pool ? (await listGoProgramPosts(pool)).map(({ path }) => path) : [];
  // Another .nojekyll is empty as well, so nothing of it would be lost.
  const paths = [...EVERY_SITE, ...(pool ? await plannedPaths(pool) : [])].filter((path) => path !== '.nojekyll');
  const consented = async (): Promise<string[]> => goProgramFiles(fromGo, owners, false);
  await refuseTakeOver({ ...push, owners, paths, hasMoved: tip !== last, consented });
}

async function plannedPaths(pool: Pool): Promise<string[]> {
  const { rows } = await pool.query('SELECT path FROM synd.site_claims WHERE rank < $1', [RANK.redirect]);
  return [...rows.map(({ path }) => path), ...(await listSitePaths(pool)).map(pageFile)];
}

/** Brings the commits and trees of the branch into the repository that `git` runs in, and moves none of its refs. */
export async function fetchForReading({ git, remote, branch, tip }: ForeseenPush, isScratch: boolean): Promise<void> {
  if (await commitAt(git, tip)) return;
  const flags = ['--quiet', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head', '--no-auto-gc'];
  // The filter leaves a repository that depends on the remote, which suits only one that is about to be deleted.
  await git(['fetch', ...flags, ...(isScratch ? ['--filter=blob:none'] : []), '--', remote, `refs/heads/${branch}`]);
}
