import type { Wait } from '../../base/waits.js';
import type { PostStep, StepWait } from '../../client/types.js';
import type { Post } from '../model/post.js';
import type { QuietPost, StoredWait } from '../model/step-wait.js';
import { type Job, workOwed } from '../rules/work-owed.js';
import { type LabelOf, stepsOf } from './steps.js';

/** The server's latest reading of what the running steps wait for. */
export interface WaitSnapshot {
  readonly stored: readonly StoredWait[];
  readonly quietPosts: ReadonlyMap<string, QuietPost>;
  /** Set while no step at all can run. */
  readonly outage: Wait | null;
}

export const NO_WAITS: WaitSnapshot = { stored: [], quietPosts: new Map(), outage: null };

/** After this long a running step would have reported, so silence means that no worker has picked it up. */
const UNCLAIMED_MS = 6000;
const UNCLAIMED_STALLED_MS = 60_000;

/** The post's steps, each with what it waits for if it is not moving. */
export function stepsWithWaits(post: Post, labelOf: LabelOf, snapshot: WaitSnapshot): PostStep[] {
  const steps = stepsOf(post, labelOf);
  const { jobs } = workOwed(post, new Date());
  return steps.map((step) => {
    const job = jobs.find((owed) => owed.step === step.step);
    const wait = job && waitOf(post, job, step, snapshot);
    if (!wait) return step;
    // The site's step is done before the links to the copies are pushed, and that push can stall too.
    const isRelink = job.kind === 'site' && job.change === 'relink';
    return { ...step, wait: isRelink ? { ...wait, for: `${wait.for}, to link the page to its copies` } : wait };
  });
}

function waitOf(post: Post, job: Job, step: PostStep, { stored, quietPosts, outage }: WaitSnapshot): StepWait | null {
  const seen = quietPosts.get(post.id);
  const quiet = seen?.version === post.version ? seen.since : undefined;
  if (outage) return quiet ? shown(outage, quiet) : null;
  const own = stored.find(({ postId, step, jobId }) => postId === post.id && step === job.step && jobId === job.id);
  if (own) return own.wait || own.running ? shown(own.wait ?? unnamedWait(job, stored), own.since) : null;
  const quietMs = quiet ? Date.now() - quiet.getTime() : 0;
  // A step that is being retried has its reason already.
  if (!quiet || quietMs < UNCLAIMED_MS || step.error) return null;
  const stalled = quietMs > UNCLAIMED_STALLED_MS;
  const nextStep = stalled ? "Look at the worker's output, or restart it." : null;
  return shown({ for: 'a worker to take it up', lastSaw: 'No worker reports on it.', nextStep, stalled }, quiet);
}

/**
 * Describes a job that has named no wait. Jobs take turns on the site, so a site job is shown the wait of the one
 * ahead.
 */
function unnamedWait(job: Job, stored: readonly StoredWait[]): Wait {
  if (job.kind !== 'site') return { for: 'the worker, which is still at it' };
  const ahead = stored.find(({ step, running, wait }) => step === 'site' && running && wait)?.wait;
  return ahead
    ? { ...ahead, for: `its turn on the site, which waits for ${ahead.for}` }
    : { for: 'the site to be built' };
}

function shown({ for: awaited, lastSaw = null, nextStep = null, stalled = false }: Wait, since: Date): StepWait {
  return { for: awaited, lastSaw, nextStep, stalled, since: since.toISOString() };
}
