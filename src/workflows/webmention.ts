import { activitiesFor } from './activity-options.js';

/** Takes the id of a stored request, so that nothing a stranger wrote is in the history. The activity ends the retries. */
export function webmention(input: { requestId: string }): Promise<string> {
  return activitiesFor('Fetch the source and look for the link', { backoffCoefficient: 3 }).verifyWebmention(input);
}
