import {
  Client,
  Connection,
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleOptions,
} from '@temporalio/client';
import type { Pool } from 'pg';
import type { Logger } from 'pino';
import { readHold } from '../../archive/backup/hold.js';
import { startBackgroundLoop } from '../../base/background-loop.js';
import { migrate } from '../../events/migrate.js';
import { createFeedbackStore, type FeedbackStore, feedbackMigrations } from '../../indieweb/feedback/index.js';
import { isPushDue } from '../../indieweb/feedback/pushes.js';
import type { TemporalSettings } from '../settings/index.js';

export interface FeedbackParts {
  readonly pool: Pool;
  readonly temporal: TemporalSettings;
  readonly taskQueue: string;
  readonly logger: Logger;
  /** How often the schedule is looked after. Decisions that follow each other within half of this share a commit. */
  readonly everyMs?: number;
}

const ROUND_MS = 5 * 60_000;
const CALL_MS = 5000;
const ON_HOLD = 'On hold after a restore';

export const feedbackScheduleId = (taskQueue: string): string => `backfeed-${taskQueue}`;

export async function openFeedback(pool: Pool): Promise<FeedbackStore> {
  await migrate(pool, feedbackMigrations);
  return createFeedbackStore(pool);
}

/**
 * Makes sure that the instance's schedule exists, pauses it during a hold, and starts a round early when the site owes
 * a change.
 * Call it after `openFeedback`. A worker needs the workflow `backfeed` and `backfeedActivities`.
 */
export function startFeedbackSchedule(parts: FeedbackParts): { stop(): Promise<void> } {
  const { pool, taskQueue, logger, everyMs = 20_000 } = parts;
  const { address, namespace, apiKey, tls } = parts.temporal;
  const channelArgs = { 'grpc.max_reconnect_backoff_ms': 2000 };
  const connection = Connection.lazy({ address, apiKey, tls, channelArgs });
  const { schedule } = new Client({ connection, namespace });
  const scheduleId = feedbackScheduleId(taskQueue);
  const handle = schedule.getHandle(scheduleId);
  const plan = {
    // The first round is a whole interval from now, and instances do not all ask a server at the same moment.
    spec: { intervals: [{ every: ROUND_MS, offset: Math.floor(((Date.now() - 1000) % ROUND_MS) / 1000) * 1000 }] },
    policies: { overlap: 'SKIP', catchupWindow: '1m' },
    action: {
      type: 'startWorkflow',
      workflowType: 'backfeed',
      workflowId: scheduleId,
      taskQueue,
      staticSummary: 'Collect likes and replies, and push the accepted ones',
    },
  } satisfies Omit<ScheduleOptions, 'scheduleId'>;
  let isCurrent = false;

  async function install(paused: boolean): Promise<void> {
    try {
      await schedule.create({ scheduleId, ...plan, state: { paused, note: paused ? ON_HOLD : undefined } });
    } catch (error) {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
      await handle.update(({ state }) => ({ ...plan, state }));
    }
    isCurrent = true;
  }

  async function syncSchedule(isOnHold: boolean, owesPush: boolean): Promise<void> {
    if (!isCurrent) await install(isOnHold);
    try {
      const { state } = await handle.describe();
      if (isOnHold && !state.paused) await handle.pause(ON_HOLD);
      // A pause with another note was made by the owner, so it is left alone.
      if (!isOnHold && state.paused && state.note === ON_HOLD) await handle.unpause();
      if (!isOnHold && owesPush) await handle.trigger('SKIP');
    } catch (error) {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
      await install(isOnHold);
    }
  }

  const loop = startBackgroundLoop('Scheduling the collection of replies', everyMs, logger, async () => {
    const isOnHold = (await readHold(pool)) !== null;
    const owesPush = await isPushDue(pool, everyMs / 2);
    await connection.withDeadline(Date.now() + CALL_MS, () => syncSchedule(isOnHold, owesPush));
  });
  return { stop: () => loop.stop().then(() => connection.close()) };
}
