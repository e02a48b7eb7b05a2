import type { Finding, PostStep } from '../../client/types.js';
import { labelOf } from '../../platforms/registry.js';
import { MENTION_STEP } from '../../posts/model/events.js';
import { shortId } from '../../posts/rules/commands.js';
import { listUnfinished } from '../../posts/store/stored-waits.js';
import { stepsWithWaits } from '../../posts/views/step-waits.js';
import { readSnapshot } from '../background/wait-monitor.js';
import type { RuntimeContext } from '../context.js';
import { fault, ok, warning } from './findings.js';

const NAME = 'Steps';
const MOST_LISTED = 5;

/** A step that has stalled, is overdue or keeps every post off the site is a fault. Any other hold-up is a warning. */
export async function checkSteps(context: Pick<RuntimeContext, 'pool' | 'runs'>): Promise<Finding[]> {
  // If Postgres does not answer, another check reports that.
  const read = await Promise.all([readSnapshot(context), listUnfinished(context.pool)]).catch(() => undefined);
  if (!read) return [];
  const [snapshot, posts] = read;
  const findings = posts.flatMap((post) =>
    stepsWithWaits(post, labelOf, snapshot)
      .filter(({ step, error, wait }) => step !== MENTION_STEP && (error || wait))
      .map((step) => {
        const { status, wait } = step;
        const isStuck = status === 'retrying' && (step.step === 'site' || post.troubles[step.step]?.overdue);
        const nextStep = wait?.nextStep ?? step.nextStep ?? `See \`synd show ${shortId(post.id)}\`.`;
        return (isStuck || wait?.stalled ? fault : warning)(NAME, `${shortId(post.id)}, ${describe(step)}`, nextStep);
      }),
  );
  for (const { postId, wait } of snapshot.stored) {
    if (postId || !wait?.stalled) continue;
    const detail = `An update of the site is waiting for ${wait.for}. ${wait.lastSaw}`;
    findings.push(fault(NAME, detail, wait.nextStep ?? undefined));
  }
  if (findings.length === 0) return [ok(NAME, 'None is held up.')];
  findings.sort((a, b) => Number(b.status === 'fault') - Number(a.status === 'fault'));
  const more = findings.length - MOST_LISTED;
  const rest = more > 0 ? [warning(NAME, `And ${more} more.`, 'The home page lists them.')] : [];
  return [...findings.slice(0, MOST_LISTED), ...rest];
}

function describe({ label, status, error, wait }: PostStep): string {
  const parts = [`${label}:`, status === 'failed' && 'It has stopped.', error, wait && `Waiting for ${wait.for}.`];
  return [...parts, wait?.lastSaw].filter(Boolean).join(' ').replace(/\s+/g, ' ');
}
