import type { Pool } from 'pg';
import { readHold } from '../archive/backup/hold.js';
import { collect } from '../indieweb/feedback/collect.js';
import { storable } from '../indieweb/feedback/incoming.js';
import { settlePushes, takePushes } from '../indieweb/feedback/pushes.js';
import { beating } from './attempt.js';
import type { ActivityContext } from './context.js';

/** No reply's text passes through these, since a workflow's history would keep it. */
export interface FeedbackActivities {
  collectResponses(): Promise<{ copies: number; owesPush: boolean }>;
  recordResponsesPushed(input: { error: string | null }): Promise<void>;
}

/** Needs the pool, the networks and the worker's stop signal. It minds the hold after a restore by itself. */
export function feedbackActivities(
  context: Pick<ActivityContext, 'networks' | 'stopping'> & { readonly pool: Pool },
): FeedbackActivities {
  const { pool, networks, stopping } = context;
  return {
    collectResponses: () =>
      beating(async () => {
        if (await readHold(pool)) return { copies: 0, owesPush: false };
        return { ...(await collect(pool, networks, stopping)), owesPush: await takePushes(pool) };
      }),
    recordResponsesPushed: ({ error }) => settlePushes(pool, error === null ? null : storable(error, 1000)),
  };
}
