import { readHold } from '../archive/backup/hold-after-restore.js';
import { withHeartbeat } from './attempt.js';
import type { ActivityContext } from './context.js';

/** No address or text passes through these, since a workflow's history would keep it. */
export interface FeedActivities {
  checkFeeds(): Promise<void>;
}

export function feedActivities({ pool, feeds, stopping }: ActivityContext): FeedActivities {
  return {
    checkFeeds: () =>
      withHeartbeat(async () => {
        if (!(await readHold(pool))) await feeds.check({ signal: stopping });
      }),
  };
}
