import { ApplicationFailure } from '@temporalio/activity';
import { removeCopy, sendCopy } from '../platforms/deliver.js';
import { editCopy } from '../platforms/edit.js';
import { PLATFORMS } from '../platforms/registry.js';
import { Refusal } from '../posts/errors.js';
import { type Work, workOwed } from '../posts/jobs.js';
import { recordDue, recordMove } from '../posts/records.js';
import { attempt } from './attempt.js';
import type { ActivityContext, JobInput } from './context.js';
import { type SiteActivities, siteActivities } from './site.js';

export type { JobInput } from './context.js';

export type CopyActivityName = `${'copyTo' | 'editOn' | 'removeFrom'}${string}`;
type CopyActivities = Record<CopyActivityName, (input: JobInput) => Promise<void>>;

export interface Activities extends SiteActivities, CopyActivities {
  readLog(input: { postId: string }): Promise<Work>;
  recordDue(input: JobInput): Promise<void>;
  notifyOwner(input: JobInput): Promise<void>;
}

export function createActivities(context: ActivityContext): Activities {
  return {
    ...siteActivities(context),
    ...copyActivities(context),

    async readLog({ postId }) {
      try {
        return workOwed(await context.log.get(postId), new Date());
      } catch (error) {
        throw error instanceof Refusal ? ApplicationFailure.nonRetryable(error.message, 'UnknownPost') : error;
      }
    },

    async recordDue({ postId }) {
      await context.log.record(postId, (post) => recordDue(post, new Date()));
    },

    notifyOwner: (input) => attempt(context, input, () => context.notifications.send(input.postId, context.stopping)),
  };
}

function copyActivities(context: ActivityContext): CopyActivities {
  const activities: CopyActivities = {};
  for (const { name: platform } of PLATFORMS) {
    const network = platform.charAt(0).toUpperCase() + platform.slice(1);
    const activity = (work: typeof sendCopy) => (input: JobInput) =>
      attempt(context, input, async () => {
        await context.log.record(input.postId, (post) => recordMove(post, context.baseUrl));
        await work(context, { postId: input.postId, platform }, context.stopping);
      });
    activities[`copyTo${network}`] = activity(sendCopy);
    activities[`editOn${network}`] = activity(editCopy);
    activities[`removeFrom${network}`] = activity(removeCopy);
  }
  return activities;
}
