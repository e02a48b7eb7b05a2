import type { Pool } from 'pg';
import type { Logger } from 'pino';
import { idsWithWorkOwed } from '../posts/lists.js';
import type { PostLog } from '../posts/log.js';
import { type Loop, startLoop } from './loop.js';
import type { Runs } from './runs.js';

/**
 * Wakes every post with work owed, running or not, so that lost Temporal data or a terminated run strands nothing.
 * Drafts are woken at start-up only: they owe nothing until their approval, which starts a run by itself.
 */
export function startReconciler(parts: {
  pool: Pool;
  log: PostLog;
  runs: Runs;
  logger: Logger;
  everyMs: number;
}): Loop {
  let atStart = true;
  return startLoop('Checking for work owed', parts.everyMs, parts.logger, async () => {
    await parts.log.repairProjections();
    const ids = await idsWithWorkOwed(parts.pool, { waiting: atStart, quietMs: atStart ? 0 : parts.everyMs / 2 });
    for (const id of ids) await parts.runs.wake(id, 'reconciler');
    atStart = false;
  });
}
