import { StepError } from '../../../base/errors.js';
import { pageFile } from '../../../posts/model/address.js';
import { detectGenerator } from '../../pages/detect-generator.js';
import type { Git } from '../command/run-git.js';
import { redact } from '../remote-url.js';
import { hasCommitBySynd, notCommittedBySynd, type OwnersFiles } from './owners-files.js';

export interface PlannedPush {
  readonly git: Git;
  readonly remote: string;
  readonly branch: string;
  readonly tip: string | undefined;
  readonly owners: OwnersFiles;
  /** The paths that the push would write or remove. */
  readonly paths: readonly string[];
  /** Whether the branch may be another than the one that was last checked, or someone else has pushed to it. */
  readonly hasMoved: boolean;
  /** The owner's files that synd has been told it may replace. Asked for only when one is in the way. */
  consented(): Promise<readonly string[]>;
}

/** A step's reason is cut at 1,000 characters. */
const MAX_LIST_LENGTH = 600;
const GO_PROGRAM_FILES = ['index.html', 'feed.xml', 'style.css'];

/** Throws unless the push leaves all that the owner made as it is. */
export async function refuseTakeOver(push: PlannedPush): Promise<void> {
  const [files, generator] = [await filesInTheWay(push), await generatorInTheWay(push)];
  if (files.length === 0 && !generator) return;
  const reasons = [
    generator &&
      `holds the source of a site made with ${generator.name} (${generator.evidence}), which synd's HTML and .nojekyll do not fit into and could take offline`,
    files.length > 0 && `has files that synd did not write, and would replace: ${listOf(files)}`,
  ];
  const where = `The branch ${push.branch} of ${redact(push.remote)}`;
  throw new StepError(`${where} ${reasons.filter(Boolean).join('. It also ')}. Nothing was pushed.`, {
    permanent: true,
    nextStep:
      'To keep that site, give synd another branch: set SYND_SITE_BRANCH (synd init --branch NAME) and restart synd, or delete a post whose own page is in the way. To let synd replace those files, run `synd rebuild --take-over`.',
  });
}

async function filesInTheWay({ git, tip, owners, paths, consented }: PlannedPush): Promise<string[]> {
  const replaced = [...new Set(paths.flatMap((path) => owners.replacedBy(path)))];
  if (replaced.length === 0) return [];
  const allowed = new Set(await consented());
  const others = replaced.filter((path) => !allowed.has(path));
  // A new database knows nothing of a site that synd has published before, but the commits do.
  return tip ? notCommittedBySynd(git, tip, others) : others;
}

async function generatorInTheWay(push: PlannedPush): Promise<ReturnType<typeof detectGenerator>> {
  const { git, tip, owners, hasMoved } = push;
  const generator = hasMoved ? detectGenerator(owners.paths) : undefined;
  if (!generator || !tip) return generator;
  // An owner who has gone back to a generator has removed that file.
  const isSynds = (await git(['ls-tree', tip, '--', '.nojekyll'])) !== '' && (await hasCommitBySynd(git, tip));
  return isSynds ? undefined : generator;
}

/**
 * Importing the Go program's log is consent to replace its site: on the branch that the import itself is pushed to,
 * or on a later one that has its pages. `posts` are the paths of the posts that came from it.
 */
export function goProgramFiles(posts: readonly string[], owners: OwnersFiles, isJustImported: boolean): string[] {
  const pages = posts.map(pageFile);
  const isItsSite = pages.some((page) => isJustImported || owners.replacedBy(page).length > 0);
  return isItsSite ? [...GO_PROGRAM_FILES, ...pages] : [];
}

function listOf(files: readonly string[]): string {
  const depth = (path: string): number => path.split('/').length;
  let length = 0;
  const named = files
    .toSorted((a, b) => depth(a) - depth(b) || a.localeCompare(b))
    .filter((path, index) => {
      length += path.length + 2;
      return index === 0 || length <= MAX_LIST_LENGTH;
    });
  return named.length < files.length ? `${named.join(', ')} and ${files.length - named.length} more` : named.join(', ');
}
