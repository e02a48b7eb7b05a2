import type { FollowedFeed } from '../client/feeds.js';
import type { FeedRow } from './store.js';

/** After this many failed polls in a row, the owner is told. */
export const FAILURES_TO_TELL = 3;

export function viewOfFeed(feed: FeedRow, tokensApprove: boolean): FollowedFeed {
  const { url, title, to, autoBy, followedAt, checkedAt, result, retryAt, failure } = feed;
  return {
    url,
    title,
    to: to === 'all' ? to : [...to],
    auto: autoBy !== null,
    autoSuspended: autoBy !== null && !tokensApprove,
    followedAt,
    checkedAt,
    result: failure?.error ?? result,
    error: failure?.error ?? null,
    failingSince: failure && failure.count >= FAILURES_TO_TELL ? failure.since : null,
    retryAt: retryAt && Date.parse(retryAt) > Date.now() ? retryAt : null,
  };
}
