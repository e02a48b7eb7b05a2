import { proxyActivities } from '@temporalio/workflow';
import type { FeedActivities } from '../activities/feeds.js';

const { checkFeeds } = proxyActivities<FeedActivities>({
  startToCloseTimeout: '30m',
  heartbeatTimeout: '10s',
  retry: { maximumAttempts: 5 },
});

/** Polls each followed feed once, on a schedule. Unfinished work stays recorded in Postgres for the next time. */
export async function pollFeeds(): Promise<void> {
  await checkFeeds();
}
