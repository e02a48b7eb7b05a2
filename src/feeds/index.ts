// Follows feeds, so that each new item becomes a draft whose page exists already. The importer's reader
// reads the feed. A poll fetches (`fetch-feed.ts`), finds the items seen before (`match-items.ts`), decides what is owed
// (`plan.ts`) and stores that in one transaction. Only then are posts made (`post-items.ts`), which is safe to repeat.

import { randomUUID } from 'node:crypto';
import { Refusal } from '../base/errors.js';
import type { FeedPoll, FollowedFeed, FollowOptions } from '../client/feeds.js';
import type { Actor } from '../client/types.js';
import { feedAddress, linkKey } from './addresses.js';
import { discoverFeed, FeedError } from './fetch-feed.js';
import { createPoller, type Polled, type PollParts } from './poll.js';
import { deleteFeed, type FeedRow, listFeeds, saveFeed } from './store.js';
import { viewOfFeed } from './view.js';

export interface Follower {
  readonly actor: Actor;
  /** Throws unless the caller may give or end a standing approval. */
  requireRight(): void;
}

export interface Feeds {
  list(): Promise<FollowedFeed[]>;
  /** Following a feed again replaces its options. */
  follow(url: string, options: FollowOptions, by: Follower): Promise<FeedPoll>;
  unfollow(url: string): Promise<FollowedFeed>;
  /** Ends the standing approvals that a token of this name gave. The feeds stay followed. */
  endApprovalsBy(tokenName: string): Promise<void>;
  /** Polls one feed or all. A feed's fault is in its result. */
  check(options?: { url?: string; signal?: AbortSignal }): Promise<FeedPoll[]>;
}

interface FeedParts extends PollParts {
  /** Refuses a name that is not a connected network's. */
  checkNetworks(names: readonly string[]): Promise<void>;
  onListChanged(): void;
}

const SIDE_BY_SIDE = 4;

export function createFeeds(parts: FeedParts): Feeds {
  const { pool } = parts;
  const poller = createPoller(parts);
  const view = (feed: FeedRow): FollowedFeed => viewOfFeed(feed, parts.tokensApprove);
  const viewOfPoll = ({ feed, ...touched }: Polled): FeedPoll => ({ ...view(feed), ...touched });

  async function find(address: string, { byPage = true } = {}): Promise<FeedRow | undefined> {
    const key = linkKey(address);
    const feeds = await listFeeds(pool);
    return (
      feeds.find(({ url }) => url === address) ??
      feeds.find(({ url }) => linkKey(url) === key) ??
      feeds.find(({ givenUrl }) => byPage && linkKey(givenUrl) === key)
    );
  }

  async function followed(address: string): Promise<FeedRow> {
    const feed = await find(feedAddress(address));
    if (feed) return feed;
    throw new Refusal('not_found', `${address} is not followed. List the feeds with: synd follow`);
  }

  return {
    list: async () => (await listFeeds(pool)).map(view),

    async follow(address, { auto = false, to, backfill = 0 }, by) {
      const givenUrl = feedAddress(address);
      const networks = Array.isArray(to) ? [...new Set(to.map((name) => name.trim().toLowerCase()))].sort() : to;
      if (Array.isArray(networks)) await parts.checkNetworks(networks);
      const fetched = await discoverFeed(parts, givenUrl).catch((error: unknown) => {
        throw error instanceof FeedError ? new Refusal(error.code, error.message) : error;
      });
      const url = (await find(fetched.url, { byPage: false }))?.url ?? fetched.url;
      const polled = await poller.start(url, fetched, backfill, (before) => {
        if (auto || before?.autoBy) by.requireRight();
        return { givenUrl, to: networks ?? before?.to ?? 'all', autoBy: auto ? by.actor : null };
      });
      parts.onListChanged();
      return viewOfPoll(polled);
    },

    async unfollow(address) {
      const feed = await followed(address);
      await poller.withFeedLock(feed.url, () => deleteFeed(pool, feed.url));
      parts.onListChanged();
      return view(feed);
    },

    async endApprovalsBy(tokenName) {
      const isIts = ({ autoBy }: FeedRow): boolean =>
        autoBy?.type === 'token' && autoBy.name.toLowerCase() === tokenName.toLowerCase();
      const result = `The standing approval has ended, as the token ${tokenName} was revoked.`;
      for (const { url } of (await listFeeds(pool)).filter(isIts)) {
        // A poll that is under way would store the approval again.
        await poller.withFeedLock(url, async () => {
          if ((await listFeeds(pool, url)).some(isIts)) await saveFeed(pool, url, { autoBy: null, result });
        });
        const nextStep = `To give a new one: synd follow ${url} --auto`;
        await parts.notifications.alert(randomUUID(), `New items of ${url} now wait for review`, [result, nextStep]);
      }
    },

    async check({ url, signal } = {}) {
      const feeds = url === undefined ? await listFeeds(pool) : [await followed(url)];
      const queue = feeds.entries();
      const polls: FeedPoll[] = [];
      const work = async (): Promise<void> => {
        for (const [index, each] of queue) {
          const polled = await poller.poll(each.url, signal);
          if (polled) polls[index] = viewOfPoll(polled);
        }
      };
      await Promise.all(Array.from({ length: SIDE_BY_SIDE }, work));
      return polls.filter(Boolean);
    },
  };
}
