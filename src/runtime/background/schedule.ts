import {
  Client,
  Connection,
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleOptions,
} from '@temporalio/client';
import type { Pool } from 'pg';
import type { Logger } from 'pino';
import { readHold } from '../../archive/backup/hold-after-restore.js';
import { startBackgroundLoop } from '../../base/background-loop.js';
import type { TemporalSettings } from '../settings/temporal.js';

export interface ScheduleParts {
  readonly pool: Pool;
  readonly temporal: TemporalSettings;
  readonly taskQueue: string;
  readonly logger: Logger;
  /** How often the schedule is looked after. */
  readonly everyMs?: number;
}

interface Schedule {
  readonly id: string;
  /** For the log. */
  readonly name: string;
  readonly workflowType: string;
  readonly summary: string;
  /** While this is false, the schedule does not exist. */
  isWanted?(): Promise<boolean>;
  /** Starts a round early. */
  isDue?(everyMs: number): Promise<boolean>;
}

const ROUND_MS = 5 * 60_000;
const CALL_MS = 5000;
const ON_HOLD = 'On hold after a restore';

/** Makes sure that the schedule exists, also after Temporal has lost its data, and pauses it during a hold. */
export function keepSchedule(parts: ScheduleParts, wanted: Schedule): { wake(): void; stop(): Promise<void> } {
  const { pool, taskQueue, logger, everyMs = 20_000 } = parts;
  const { address, namespace, apiKey, tls } = parts.temporal;
  const { id: scheduleId, workflowType, summary: staticSummary } = wanted;
  const channelArgs = { 'grpc.max_reconnect_backoff_ms': 2000 };
  const connection = Connection.lazy({ address, apiKey, tls, channelArgs });
  const { schedule } = new Client({ connection, namespace });
  const handle = schedule.getHandle(scheduleId);
  const plan = {
    // The first round is a whole interval from now, and instances do not all ask a server at the same moment.
    spec: { intervals: [{ every: ROUND_MS, offset: Math.floor(((Date.now() - 1000) % ROUND_MS) / 1000) * 1000 }] },
    policies: { overlap: 'SKIP', catchupWindow: '1m' },
    action: { type: 'startWorkflow', workflowType, workflowId: scheduleId, taskQueue, staticSummary },
  } satisfies Omit<ScheduleOptions, 'scheduleId'>;
  let known: 'current' | 'removed' | undefined;

  async function install(paused: boolean): Promise<void> {
    try {
      await schedule.create({ scheduleId, ...plan, state: { paused, note: paused ? ON_HOLD : undefined } });
    } catch (error) {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
      await handle.update(({ state }) => ({ ...plan, state }));
    }
    known = 'current';
  }

  async function remove(): Promise<void> {
    await handle.delete().catch((error: unknown) => {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
    });
    known = 'removed';
  }

  async function sync(isOnHold: boolean, isDue: boolean): Promise<void> {
    if (known !== 'current') await install(isOnHold);
    try {
      const { state } = await handle.describe();
      if (isOnHold && !state.paused) await handle.pause(ON_HOLD);
      // A pause with another note was made by the owner, so it is left alone.
      if (!isOnHold && state.paused && state.note === ON_HOLD) await handle.unpause();
      if (!isOnHold && isDue) await handle.trigger('SKIP');
    } catch (error) {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
      await install(isOnHold);
    }
  }

  const bounded = (call: () => Promise<void>): Promise<void> => connection.withDeadline(Date.now() + CALL_MS, call);
  const loop = startBackgroundLoop(`Scheduling ${wanted.name}`, everyMs, logger, async () => {
    if ((await wanted.isWanted?.()) === false) return known === 'removed' ? undefined : bounded(remove);
    const isOnHold = (await readHold(pool)) !== null;
    const isDue = (await wanted.isDue?.(everyMs)) ?? false;
    await bounded(() => sync(isOnHold, isDue));
  });
  return { wake: loop.wake, stop: () => loop.stop().then(() => connection.close()) };
}
