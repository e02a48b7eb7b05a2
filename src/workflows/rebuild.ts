import type { RebuildOptions, SiteRebuild } from '../client/types.js';
import { activitiesFor } from './activity-options.js';

/** A workflow, so that the rebuild runs wherever a worker has a checkout. Its caller waits, so it gives up early. */
export function rebuild(input: RebuildOptions): Promise<SiteRebuild> {
  return activitiesFor('Render every page and push', { maximumAttempts: 3 }).rebuildSite(input);
}

/** Pushes the pages that were marked stale outside any post's run. If it gives up, the next push carries them. */
export function siteUpdate(): Promise<{ commit: string }> {
  return activitiesFor('Render what has changed and push', { maximumAttempts: 10 }).updateSite();
}
