import { readHold } from '../archive/backup/hold-after-restore.js';
import { collect } from '../indieweb/feedback/collect.js';
import { storable } from '../indieweb/feedback/incoming.js';
import { settlePushes, takePushes } from '../indieweb/feedback/pushes.js';
import { withHeartbeat } from './attempt.js';
import type { ActivityContext } from './context.js';

/** No reply's text passes through these, since a workflow's history would keep it. */
export interface FeedbackActivities {
  collectResponses(): Promise<{ copies: number; owesPush: boolean }>;
  recordResponsesPushed(input: { error: string | null }): Promise<void>;
}

/** The activities that collect feedback. Collecting does nothing while synd is on hold after a restore. */
export function feedbackActivities(
  context: Pick<ActivityContext, 'pool' | 'networks' | 'stopping'>,
): FeedbackActivities {
  const { pool, networks, stopping } = context;
  return {
    collectResponses: () =>
      withHeartbeat(async () => {
        if (await readHold(pool)) return { copies: 0, owesPush: false };
        return { ...(await collect(pool, networks, stopping)), owesPush: await takePushes(pool) };
      }),
    recordResponsesPushed: ({ error }) => settlePushes(pool, error === null ? null : storable(error, 1000)),
  };
}
