import {
  condition,
  continueAsNew,
  defineSignal,
  proxyLocalActivities,
  setCurrentDetails,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';
import type { Work } from '../posts/rules/work-owed.js';
import { JobRunner } from './job-runner.js';
import { runJob } from './jobs.js';

const approveSignal = defineSignal<[unknown?]>('approve');
const changedSignal = defineSignal<[unknown?]>('changed');

const { readLog } = proxyLocalActivities<Activities>({
  summary: 'Read what the log says is owed',
  startToCloseTimeout: '30s',
  retry: { maximumInterval: '10s' },
});

/**
 * Carries one post from draft to settled. A signal only wakes the run: what may happen is read from the log,
 * so a lost signal strands nothing and a forged one publishes nothing.
 */
export async function post({ postId }: { postId: string }): Promise<void> {
  let signalled = false;
  let jobEnded = false;
  let gateOpen = false;
  setHandler(approveSignal, () => {
    signalled = gateOpen = true;
  });
  setHandler(changedSignal, () => {
    signalled = true;
  });
  const lanes = new JobRunner(() => {
    jobEnded = true;
  });

  for (;;) {
    // Only a command makes a running job obsolete. Otherwise it has just recorded its own success.
    const commanded = signalled;
    signalled = jobEnded = false;
    const work = await readLog({ postId });
    if (commanded) lanes.cancelAllBut(work.jobs);
    if (!gateOpen && work.jobs.some((job) => job.kind === 'site' && job.change === 'publish')) {
      // The log shows an approval whose signal is on its way, or was lost.
      await condition(() => gateOpen, '1s', { summary: 'Wait for the approve signal' });
      gateOpen = true;
    }
    if (signalled || jobEnded) continue;

    for (const job of work.jobs) lanes.start(job, () => runJob(postId, job));
    setCurrentDetails(describe(work));
    if (lanes.idle && !work.awaitsReview && !work.held) return;

    const hasNews = (): boolean => signalled || jobEnded;
    if (work.held) await condition(hasNews, work.held.forMs, { summary: `Wait until ${work.held.until}` });
    else await condition(hasNews);
    if (workflowInfo().continueAsNewSuggested) {
      lanes.cancelAllBut([]);
      await condition(() => lanes.idle);
      await continueAsNew<typeof post>({ postId });
    }
  }
}

function describe({ jobs, awaitsReview, held }: Work): string {
  const lines = [
    jobs.length > 0 && `Working on: ${jobs.map((job) => job.step).join(', ')}.`,
    held && `Held until ${held.until}.`,
    awaitsReview && 'Waiting for the `approve` signal.',
  ];
  return lines.filter(Boolean).join(' ') || 'Settled.';
}
