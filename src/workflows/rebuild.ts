import type { SiteRebuild } from '../client/types.js';
import { step } from './steps.js';

/** A workflow, so that the rebuild runs wherever a worker has a checkout. Its caller waits, so it gives up early. */
export function rebuild(input: { replay: boolean }): Promise<SiteRebuild> {
  return step('Render every page and push', { maximumAttempts: 3 }).rebuildSite(input);
}
