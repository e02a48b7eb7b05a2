import { Client, Connection, WorkflowNotFoundError } from '@temporalio/client';
import { readHold } from '../archive/backup/hold.js';
import { type Backups, createBackups } from '../archive/backup/index.js';
import { messageOf, StepError } from '../posts/errors.js';
import { postIdOf, streamOf } from '../posts/events.js';
import { idsWithWorkOwed } from '../posts/lists.js';
import { redact } from '../site/remote-url.js';
import type { Closers } from './closers.js';
import type { Context } from './context.js';
import { startLoop } from './loop.js';
import { ALL_MIGRATIONS } from './migrations.js';
import { siteRemoteOf } from './setup/site-checks.js';

const LOOK_MS = 5000;
const TEMPORAL_MS = 120_000;

export interface ServerBackups {
  readonly backups: Backups;
  /** For showing only: it can lag behind another process by a few seconds. */
  isOnHold(): boolean;
}

export async function openBackups(
  context: Context,
  rebuildSite: () => Promise<unknown>,
  closers: Closers,
): Promise<ServerBackups> {
  const { pool, settings, logger } = context;
  let isOnHold = false;
  let changes = 0;
  const look = async (): Promise<void> => {
    const before = changes;
    const hold = await readHold(pool);
    if (before === changes) isOnHold = hold !== null;
  };
  await look();
  closers.add(startLoop('Checking for a restore', LOOK_MS, logger, look).stop);
  const backups = createBackups({
    ...context,
    migrations: ALL_MIGRATIONS,
    rebuildSite,
    endForeignRuns: () => endForeignRuns(context),
    async siteRemote() {
      const remote = await siteRemoteOf(settings, pool);
      return remote ? redact(remote) : null;
    },
    holdChanged(now) {
      changes++;
      isOnHold = now;
    },
  });
  return { backups, isOnHold: () => isOnHold };
}

/** After a move within one Temporal, a post's old run would take its signals on a task queue that nobody polls. */
async function endForeignRuns({ pool, temporal, taskQueue }: Context): Promise<void> {
  const { address, namespace, apiKey, tls } = temporal;
  const connection = Connection.lazy({ address, apiKey, tls });
  const { workflow } = new Client({ connection, namespace });
  async function end(id: string): Promise<void> {
    try {
      const run = await workflow.getHandle(streamOf(id)).describe();
      if (run.status.name !== 'RUNNING' || run.taskQueue === taskQueue) return;
      await workflow.getHandle(run.workflowId, run.runId).terminate('The post was restored to another instance.');
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    }
  }
  const now = new Date();
  // Temporal's list lags, so the posts that should have a run are asked for by name.
  const ids = new Set(await idsWithWorkOwed(pool, { waiting: true, from: now, until: now }));
  try {
    await connection.withDeadline(Date.now() + TEMPORAL_MS, async () => {
      const open: string[] = [];
      for await (const run of workflow.list({ query: "WorkflowType = 'post' AND ExecutionStatus = 'Running'" })) {
        if (run.taskQueue !== taskQueue) open.push(postIdOf(run.workflowId));
      }
      for (const { id } of (await pool.query('SELECT id FROM synd.posts WHERE id = ANY($1)', [open])).rows) ids.add(id);
      for (const id of ids) await end(id);
    });
  } catch (error) {
    throw new StepError(`Temporal does not answer (${messageOf(error)}), so the hold stays.`, {
      nextStep: 'Start it, and run: synd backup confirm',
    });
  } finally {
    await connection.close();
  }
}
