import type { Finding } from '../../client/types.js';
import type { Feeds } from '../../feeds/index.js';
import { fault, ok, warning } from './findings.js';

/** Goes by each feed's last poll. */
export async function checkFeeds(feeds: Feeds): Promise<Finding[]> {
  // If Postgres does not answer, another check reports that.
  return (await feeds.list().catch(() => [])).map(({ url, result, error, failingSince, autoSuspended }) => {
    const nextStep = `Run \`synd follow --check\` to try again, or \`synd unfollow ${url}\`.`;
    if (failingSince) return fault('Feed', `${url} keeps failing. ${error}`, nextStep);
    if (error) return warning('Feed', `The last poll of ${url} failed. ${error}`, nextStep);
    if (!autoSuspended) return ok('Feed', `${url}: ${result}`);
    return warning(
      'Feed',
      `The items of ${url} wait for review, since SYND_TOKENS_APPROVE=off suspends its standing approval.`,
      `To end that approval, run \`synd follow ${url}\`.`,
    );
  });
}
