import type { Pool } from 'pg';
import { migrate } from '../../events/migrate.js';
import { createFeedbackStore, type FeedbackStore, feedbackMigrations } from '../../indieweb/feedback/index.js';
import { isPushDue } from '../../indieweb/feedback/pushes.js';
import { keepSchedule, type ScheduleParts } from './schedule.js';

export const feedbackScheduleId = (taskQueue: string): string => `backfeed-${taskQueue}`;

export async function openFeedback(pool: Pool): Promise<FeedbackStore> {
  await migrate(pool, feedbackMigrations);
  return createFeedbackStore(pool);
}

/**
 * Keeps the instance's schedule, and starts a round early when the site owes a change.
 * Call it after `openFeedback`. A worker needs the workflow `backfeed` and `backfeedActivities`.
 */
export function startFeedbackSchedule(parts: ScheduleParts): { stop(): Promise<void> } {
  return keepSchedule(parts, {
    id: feedbackScheduleId(parts.taskQueue),
    name: 'the collection of replies',
    workflowType: 'backfeed',
    summary: 'Collect likes and replies, and push the accepted ones',
    // Decisions that follow each other within half a round share a commit.
    isDue: (everyMs) => isPushDue(parts.pool, everyMs / 2),
  });
}
