import type { Pool } from 'pg';
import type { Logger } from 'pino';
import { readHold } from '../../archive/backup/hold-after-restore.js';
import { type BackgroundLoop, startBackgroundLoop } from '../../base/background-loop.js';
import { handOver } from '../../indieweb/webmention/queue.js';
import type { PostLog } from '../../posts/store/log.js';
import { idsWithWorkOwed } from '../../posts/store/queries.js';
import type { TemporalClient } from '../temporal-client.js';

// A post that has been retrying for long is woken only every so many rounds, or signals would fill its history.
const SLOW_ROUNDS = 15;

/**
 * Wakes every post with work owed, running or not, so that lost Temporal data or a terminated run strands nothing.
 * Drafts are woken at start-up only: they owe nothing until their approval, which starts a run by itself.
 */
export function startReconciler(parts: {
  pool: Pool;
  log: PostLog;
  runs: TemporalClient;
  logger: Logger;
  everyMs: number;
}): BackgroundLoop {
  let round = 0;
  return startBackgroundLoop('Checking for work owed', parts.everyMs, parts.logger, async () => {
    await parts.log.repairProjections();
    if (await readHold(parts.pool)) return;
    const roundsAgo = (rounds: number): Date => new Date(Date.now() - rounds * parts.everyMs);
    const from = round % SLOW_ROUNDS === 0 ? new Date(0) : roundsAgo(SLOW_ROUNDS);
    const ids = await idsWithWorkOwed(parts.pool, { waiting: round === 0, from, until: roundsAgo(0.5) });
    for (const id of ids) await parts.runs.wake(id, 'reconciler');
    await handOver(parts.pool, parts.runs.verifyWebmention, roundsAgo(round === 0 ? 0 : SLOW_ROUNDS));
    round++;
  });
}
