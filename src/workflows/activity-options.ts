import { ActivityCancellationType, type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';

/**
 * Returns the activities, with a summary for Temporal's UI and by default no limit on retries. The activity itself
 * gives up a day after the first fault in the log, so that the limit holds across runs and a laptop that slept still
 * gets a try.
 */
export function activitiesFor(summary: string, retry: ActivityOptions['retry'] = {}): Activities {
  return proxyActivities<Activities>({
    summary,
    startToCloseTimeout: '30m',
    heartbeatTimeout: '10s',
    // Cancelling ends the retries, and lets an attempt that has begun finish.
    cancellationType: ActivityCancellationType.WAIT_CANCELLATION_COMPLETED,
    retry: { initialInterval: '1s', backoffCoefficient: 2, maximumInterval: '10m', ...retry },
  });
}

/**
 * Returns the activities for a post's job. An activity that meets a fault sets its own retry delay. The short delay
 * here applies only when its worker died or could not reach Postgres.
 */
export function jobActivities(summary: string, retry: ActivityOptions['retry'] = {}): Activities {
  return activitiesFor(summary, { maximumInterval: '5s', ...retry });
}
