import { StepError } from '../../../base/errors.js';
import type { Git } from '../command/run-git.js';
import { redact } from '../remote-url.js';
import { notCommittedBySynd, type OwnersFiles } from './owners-files.js';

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
}

export interface TakeOverRules {
  /** The owner's files that synd has been told it may replace. It is asked only when one is in the way. */
  consented?(owners: OwnersFiles): Promise<readonly string[]>;
  /** Why these files do not belong on a branch that is new or has moved. */
  objection?(push: PlannedPush): Promise<Objection | undefined>;
}

export interface Objection {
  /** The end of "The branch …". */
  readonly reason: string;
  /** A better way on than those that every refusal offers. */
  readonly firstStep: string;
}

const WAYS_ON =
  'To keep that site, give synd another branch: set SYND_SITE_BRANCH (synd init --branch NAME) and restart synd, or delete a post whose own page is in the way. To let synd replace those files, run `synd rebuild --take-over`.';

/** A step's reason is cut at 1,000 characters. */
const MAX_LIST_LENGTH = 600;

/** Throws unless the push leaves all that the owner made as it is. */
export async function refuseTakeOver(push: PlannedPush, rules: TakeOverRules): Promise<void> {
  const files = await filesInTheWay(push, rules);
  const objection = push.hasMoved ? await rules.objection?.(push) : undefined;
  if (files.length === 0 && !objection) return;
  const reasons = [
    objection?.reason,
    files.length > 0 && `has files that synd did not write, and would replace: ${listOf(files)}`,
  ];
  const where = `The branch ${push.branch} of ${redact(push.remote)}`;
  throw new StepError(`${where} ${reasons.filter(Boolean).join('. It also ')}. Nothing was pushed.`, {
    permanent: true,
    nextStep: objection ? `${objection.firstStep} ${WAYS_ON}` : WAYS_ON,
  });
}

async function filesInTheWay({ git, tip, owners, paths }: PlannedPush, rules: TakeOverRules): Promise<string[]> {
  const replaced = [...new Set(paths.flatMap((path) => owners.replacedBy(path)))];
  if (replaced.length === 0) return [];
  const allowed = new Set(await rules.consented?.(owners));
  const others = replaced.filter((path) => !allowed.has(path));
  // A new database knows nothing of a site that synd has published before, but the commits do.
  return tip ? notCommittedBySynd(git, tip, others) : others;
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
