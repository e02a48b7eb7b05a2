import type { CopyActivityName, JobInput } from '../activities/index.js';
import type { Job } from '../posts/rules/work-owed.js';
import { jobActivities } from './activity-options.js';

const PAGE_POLL = { backoffCoefficient: 1.5, maximumInterval: '15s' } as const;
const SITE_SUMMARY = {
  publish: 'with the approved post',
  relink: 'with the links to the copies',
  unpublish: 'without the post',
};

export async function runJob(postId: string, job: Job): Promise<void> {
  const input: JobInput = { postId, step: job.step, jobId: job.id };
  switch (job.kind) {
    case 'notice':
      return jobActivities('Tell the owner').notifyOwner(input);
    case 'site': {
      await jobActivities(`Build the site ${SITE_SUMMARY[job.change]}`).buildSite(input);
      const push = await jobActivities("Push to the site's remote").pushSite(input);
      return job.change === 'publish'
        ? jobActivities('Record that the post is published').recordPublished({ ...input, push })
        : jobActivities('Record the push').recordSiteUpdated({ ...input, push });
    }
    case 'external':
      return jobActivities('Record the change, with nothing to push').recordExternal(input);
    case 'due':
      return jobActivities('Record that its time has come').recordDue(input);
    case 'page':
      return jobActivities('Wait until the page answers at its public address', PAGE_POLL).waitUntilLive(input);
    case 'mention':
      await jobActivities('Wait until the public page shows the change', PAGE_POLL).waitUntilChangeShows(input);
      return jobActivities('Send the Webmentions').sendWebmentions(input);
    case 'send':
      return copyStep('Send the copy to', 'copyTo', input);
    case 'edit':
      return copyStep('Update the copy on', 'editOn', input);
    case 'remove':
      return copyStep('Remove the copy from', 'removeFrom', input);
  }
}

// Each network has its own activity names (`copyToBluesky`), which is what Temporal's web UI shows.
async function copyStep(summary: string, verb: 'copyTo' | 'editOn' | 'removeFrom', input: JobInput): Promise<void> {
  const network = input.step.charAt(0).toUpperCase() + input.step.slice(1);
  const name: CopyActivityName = `${verb}${network}`;
  await jobActivities(`${summary} ${network}`)[name]?.(input);
}
