/** A feed whose new items become drafts. Times are ISO 8601. */
export interface FollowedFeed {
  url: string;
  title: string;
  /** The networks that its posts go to. */
  to: string[] | 'all';
  /** It has a standing approval. */
  auto: boolean;
  /** The standing approval does not count now, since SYND_TOKENS_APPROVE is off. */
  autoSuspended: boolean;
  followedAt: string;
  checkedAt: string;
  /** What the last poll found, in words. */
  result: string;
  /** Why the last poll failed, and the next step. */
  error: string | null;
  /** Set once several polls in a row have failed. */
  failingSince: string | null;
  /** The feed's server has asked not to be polled before this. */
  retryAt: string | null;
}

export interface FollowOptions {
  /** Gives a standing approval. Following a feed again without it ends that approval. */
  auto?: boolean;
  to?: string[] | 'all';
  /** Makes posts of this many of the newest items, unless they have one. */
  backfill?: number;
}

/** A feed after a poll, with the ids of the posts that the poll touched. */
export interface FeedPoll extends FollowedFeed {
  created: string[];
  revised: string[];
  /** Those of both lists that the standing approval sent on. */
  approved: string[];
  /** For each item that was left out, why. */
  warnings: string[];
}
