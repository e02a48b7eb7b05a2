import { foldersOf } from '../../../base/folders-of.js';
import type { Queryable } from '../../../events/transaction.js';
import { ask, FEW_PATHS, type Git, records } from '../command/run-git.js';
import { BY_SYND } from '../commit-files.js';
import { writtenPaths } from '../stored-state.js';

/** The files on the site's branch that synd did not write. */
export class OwnersFiles {
  private readonly files: ReadonlySet<string>;
  private readonly folders: ReadonlySet<string>;

  constructor(readonly paths: readonly string[]) {
    this.files = new Set(paths);
    this.folders = new Set(paths.flatMap(foldersOf));
  }

  /** Those that a file at `path` would replace: in git, a file also displaces a folder of its name, and the reverse. */
  replacedBy(path: string): string[] {
    if (this.folders.has(path)) return this.paths.filter((each) => each.startsWith(`${path}/`));
    return [...foldersOf(path), path].filter((each) => this.files.has(each));
  }

  /** What is left once synd has written `paths`. */
  without(paths: readonly string[]): OwnersFiles {
    const replaced = new Set(paths.flatMap((path) => this.replacedBy(path)));
    return replaced.size === 0 ? this : new OwnersFiles(this.paths.filter((path) => !replaced.has(path)));
  }
}

export interface Ownership {
  readonly owners: OwnersFiles;
  /** Paths where Postgres expects a file of synd's, and the branch has someone else's. */
  readonly disowned: readonly string[];
}

/** The paths that differ at `tip` from the commit that synd last built on. That commit may be lost, or another remote's. */
export async function changedSince(git: Git, last: string | null, tip: string | undefined): Promise<string[] | 'all'> {
  if (!last || !tip) return 'all';
  if (last === tip) return [];
  const listing = await ask(git, ['diff-tree', '-r', '-z', '--no-renames', '--name-only', last, tip]);
  return listing === undefined ? 'all' : records(listing);
}

/**
 * Postgres lists the paths that synd wrote, but not on which remote, nor whether the push arrived. So for each file
 * in `doubted`, which may have changed since that list was last right, the branch's history decides.
 */
export async function readOwnership(
  db: Queryable | undefined,
  git: Git,
  tip: string | undefined,
  doubted: readonly string[] | 'all',
): Promise<Ownership> {
  if (!tip) return { owners: new OwnersFiles([]), disowned: [] };
  const [listing, written] = await Promise.all([
    git(['ls-tree', '-r', '-z', '--name-only', tip]),
    db ? writtenPaths(db) : new Set<string>(),
  ]);
  const files = records(listing);
  const isDoubted = new Set(doubted === 'all' ? files : doubted);
  const disowned = await notCommittedBySynd(
    git,
    tip,
    files.filter((path) => written.has(path) && isDoubted.has(path)),
  );
  return { owners: new OwnersFiles([...files.filter((path) => !written.has(path)), ...disowned]), disowned };
}

const PLAIN_LOG = ['log', '--no-show-signature', '--no-merges', '--no-renames', '-z'];

interface FileVersion {
  readonly isBySynd: boolean;
  /** `A`dded, `M`odified or `D`eleted. */
  readonly status: string;
  readonly blob: string;
}

/** Those of `paths` that are not synd's at `tip`, going by the branch's history. */
export async function notCommittedBySynd(git: Git, tip: string, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const bySynd = new Set((await git(['rev-list', ...BY_SYND, tip])).split('\n').filter(Boolean));
  if (bySynd.size === 0) return [...paths];
  // The oldest commit of a shallow clone seems to have added every file.
  const isShallow = (await git(['rev-parse', '--is-shallow-repository'])) === 'true';
  const flags = ['--format=%H', '--raw', '--no-abbrev', '--full-history', isShallow ? '--min-parents=1' : '--root'];
  const log = await git([...PLAIN_LOG, ...flags, tip, '--', ...(paths.length > FEW_PATHS ? [] : paths)]);
  const versions = new Map<string, FileVersion[]>(paths.map((path) => [path, []]));
  let isBySynd = false;
  for (const [, commit, blob = '', status = '', path = ''] of log.matchAll(
    /(\w+)\0|:\d+ \d+ \w+ (\w+) (\w)\0([^\0]+)\0/g,
  )) {
    if (commit) isBySynd = bySynd.has(commit);
    else versions.get(path)?.push({ isBySynd, status, blob });
  }
  return paths.filter((path) => !isSynds(versions.get(path) ?? []));
}

/**
 * A file that synd wrote stays synd's when someone edits it. It is the owner's again once they have made it anew, or
 * put back a version of theirs that synd had replaced. `versions` are newest first.
 */
function isSynds(versions: readonly FileVersion[]): boolean {
  const last = versions.findIndex(({ isBySynd }) => isBySynd);
  if (last < 0 || versions[last]?.status === 'D') return false;
  if (versions.some(({ isBySynd, blob }) => isBySynd && blob === versions[0]?.blob)) return true;
  const replaced = new Set(versions.slice(last).flatMap(({ isBySynd, blob }) => (isBySynd ? [] : blob)));
  return !versions.slice(0, last).some(({ status, blob }) => status === 'A' || replaced.has(blob));
}

export async function hasCommitBySynd(git: Git, tip: string): Promise<boolean> {
  return (await git(['rev-list', '--max-count=1', ...BY_SYND, tip])) !== '';
}

/** synd merges what it pushes into the owner's checkout, so the files of their unpushed commits are in the way too. */
export async function withUnpushed(
  git: Git,
  owners: OwnersFiles,
  head: string,
  tip: string | undefined,
): Promise<OwnersFiles> {
  return new OwnersFiles([...owners.paths, ...(await addedByOwner(git, head, tip))]);
}

/** The files that the owner has added in commits up to `head` which the remote, at `tip`, does not have yet. */
async function addedByOwner(git: Git, head: string, tip: string | undefined): Promise<string[]> {
  const range = tip ? `${tip}..${head}` : head;
  const added = ['--format=', '--root', '--name-only', '--diff-filter=A', '--invert-grep', ...BY_SYND];
  const paths = new Set(records(await git([...PLAIN_LOG, ...added, range, '--'])));
  if (paths.size === 0) return [];
  return records(await git(['ls-tree', '-r', '-z', '--name-only', head])).filter((path) => paths.has(path));
}
