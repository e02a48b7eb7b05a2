import { ActivityFailure, isCancellation, proxyActivities } from '@temporalio/workflow';
import type { FeedbackActivities } from '../activities/feedback.js';
import { siteUpdate } from './rebuild.js';

const { collectResponses, recordResponsesPushed } = proxyActivities<FeedbackActivities>({
  startToCloseTimeout: '30m',
  heartbeatTimeout: '10s',
  retry: { maximumAttempts: 5 },
});

/** Collects feedback once, on a schedule. Unfinished work stays recorded in Postgres for the next time. */
export async function backfeed(): Promise<void> {
  const { owesPush } = await collectResponses();
  if (!owesPush) return;
  try {
    await siteUpdate();
  } catch (error) {
    if (isCancellation(error) || !(error instanceof ActivityFailure)) throw error;
    return recordResponsesPushed({ error: error.cause?.message ?? error.message });
  }
  await recordResponsesPushed({ error: null });
}
