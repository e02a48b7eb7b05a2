import { ActivityCancellationType, type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';

/**
 * Retries have no limit here. The activity ends them, from the time of the first fault in the log,
 * so that the day of retrying survives a new run and a laptop that slept still gets a try.
 */
export function step(summary: string, retry: ActivityOptions['retry'] = {}): Activities {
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
 * A step of a post's job. When it meets a fault, the activity names its own back-off. This one is left for an attempt
 * that died with its worker or could not reach Postgres, so it stays short however many attempts came before.
 */
export function jobStep(summary: string, retry: ActivityOptions['retry'] = {}): Activities {
  return step(summary, { maximumInterval: '5s', ...retry });
}
