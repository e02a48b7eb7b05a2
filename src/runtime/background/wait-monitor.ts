import { startBackgroundLoop } from '../../base/background-loop.js';
import type { Wait } from '../../base/waits.js';
import type { Health } from '../../client/types.js';
import { readQuietPosts, readWaits } from '../../posts/store/stored-waits.js';
import { NO_WAITS, type WaitSnapshot } from '../../posts/views/step-waits.js';
import type { RuntimeContext } from '../context.js';
import type { Closers } from '../process/closers.js';
import { checkHealth } from '../process/health.js';

const REFRESH_MS = 1000;
const QUIET_MS = 2000;

/** Keeps a snapshot that is about a second old, so that showing a post asks neither Temporal nor a worker. */
export function startWaitMonitor(context: RuntimeContext, closers: Closers): () => WaitSnapshot {
  let snapshot = NO_WAITS;
  const loop = startBackgroundLoop('Checking what steps wait for', REFRESH_MS, context.logger, async () => {
    snapshot = await readSnapshot(context);
  });
  closers.add(loop.stop);
  return () => snapshot;
}

export async function readSnapshot({ pool, runs }: Pick<RuntimeContext, 'pool' | 'runs'>): Promise<WaitSnapshot> {
  const quietPosts = await readQuietPosts(pool, QUIET_MS);
  const outage = quietPosts.size > 0 ? outageOf(await checkHealth(pool, runs)) : null;
  return { stored: await readWaits(pool), quietPosts, outage };
}

function outageOf({ checks: { temporal, worker } }: Health): Wait | null {
  if (worker) return null;
  const wait = temporal
    ? {
        for: 'a worker',
        lastSaw: 'No worker is running.',
        nextStep: 'Run `synd worker`, or `synd serve` without --no-worker.',
      }
    : {
        for: 'Temporal',
        lastSaw: 'Temporal does not answer.',
        nextStep: 'Start the one in TEMPORAL_ADDRESS, or restart synd.',
      };
  return { ...wait, stalled: true };
}
