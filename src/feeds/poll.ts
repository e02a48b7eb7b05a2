import { randomUUID } from 'node:crypto';
import { messageOf, Refusal } from '../base/errors.js';
import type { WithLock } from '../base/lock.js';
import { inTransaction } from '../events/transaction.js';
import type { Notifications } from '../review/notifications.js';
import { FeedError, type FetchedFeed, fetchFeed } from './fetch-feed.js';
import { withoutOwn } from './own-items.js';
import { datesOf, planPoll } from './plan.js';
import { itemName, type PostingParts, postItems, type Touched } from './post-items.js';
import { type FeedRow, listFeeds, listItems, saveFeed, saveItems, withholdAuto } from './store.js';
import { FAILURES_TO_TELL } from './view.js';

export interface PollParts extends PostingParts {
  readonly withLock: WithLock;
  readonly notifications: Notifications;
  readonly instanceId: string;
}

export type Polled = Touched & { feed: FeedRow };
type Options = Pick<FeedRow, 'givenUrl' | 'to' | 'autoBy'>;

export interface Poller {
  withFeedLock<T>(url: string, work: (lost: AbortSignal) => Promise<T>): Promise<T>;
  /** Follows the feed that was just fetched. `optionsFor` is given the feed if it is followed already. */
  start(
    url: string,
    fetched: FetchedFeed,
    backfill: number,
    optionsFor: (before?: FeedRow) => Options,
  ): Promise<Polled>;
  /** Undefined when the feed is no longer followed. */
  poll(url: string, signal?: AbortSignal): Promise<Polled | undefined>;
}

/** What one fetch gave, before any post is made of it. */
interface Reading {
  readonly feed: FeedRow;
  /** The result, should no post come of it. */
  readonly result: string;
  readonly old?: readonly string[];
  readonly error?: FeedError;
}

const MAX_WARNINGS = 10;
const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export function createPoller(parts: PollParts): Poller {
  const { pool, baseUrl, notifications, instanceId } = parts;
  const withFeedLock: Poller['withFeedLock'] = (url, work) => parts.withLock(`feed/${url}`, work);

  /** The validators are stored with the items, so that no 304 can hide an item that was not stored. */
  async function record(feed: FeedRow, fetched: FetchedFeed, { isFirst = false, backfill = 0 } = {}): Promise<Reading> {
    const { title, validators, isTrusted } = fetched;
    const items = await withoutOwn(pool, baseUrl, fetched.items);
    return inTransaction(pool, async (db) => {
      // Two feeds may bring the same item at the same moment.
      await db.query(`SELECT pg_advisory_xact_lock(hashtextextended('feed items', 3))`);
      const followed = new Set((await listFeeds(db)).map(({ url }) => url));
      const plan = planPoll({ feed, items, isTrusted, known: await listItems(db), followed, isFirst, backfill });
      await saveItems(db, plan.rows);
      // The instance that made the backup may have sent these items since.
      if (feed.readBy !== instanceId) await withholdAuto(db, feed.url);
      const { isAutoBarred: _setByServer, ...fields } = feed;
      return {
        feed: await saveFeed(db, feed.url, { ...fields, title, validators, readBy: instanceId }),
        result: isFirst ? `Noted ${count(items.length, 'item')}, and posted none.` : 'Nothing new.',
        old: plan.old.map(itemName),
      };
    });
  }

  async function read(feed: FeedRow, signal: AbortSignal): Promise<Reading> {
    try {
      const fetched = await fetchFeed(parts, feed.url, feed.readBy === instanceId ? feed.validators : {}, signal);
      return fetched ? await record(feed, fetched) : { feed, result: 'Nothing new.' };
    } catch (error) {
      if (error instanceof FeedError) return { feed, result: '', error };
      throw error;
    }
  }

  async function finish({ feed, result, old = [], error: unread }: Reading, signal: AbortSignal): Promise<Polled> {
    const touched: Touched = { created: [], revised: [], approved: [], warnings: [] };
    let error = unread?.message;
    try {
      if (feed.readBy === instanceId) await postItems(parts, feed, touched, signal);
    } catch (fault) {
      signal.throwIfAborted();
      const nextStep =
        fault instanceof Refusal ? ` To choose other networks: synd follow ${feed.url} --to NETWORKS` : '';
      error ??= `Its new items wait for the next poll. ${messageOf(fault)}${nextStep}`;
    }
    const lines = touched.warnings.slice(0, MAX_WARNINGS);
    if (lines.length > 0) await notifications.alert(randomUUID(), `Items of ${feed.url} are left out`, lines);
    for (const name of old.slice(0, MAX_WARNINGS))
      touched.warnings.push(
        `${name} is left out, as it is dated before the following began. To post it: synd post --url PAGE`,
      );
    const saved = await saveFeed(pool, feed.url, {
      checkedAt: new Date().toISOString(),
      result: describe(touched, lines.length, old.length) || result,
      retryAt: unread?.retryAt ?? null,
      failure: error ? await failed(feed, error) : null,
    });
    return { feed: saved, ...touched };
  }

  async function failed({ url, failure: before }: FeedRow, error: string): Promise<FeedRow['failure']> {
    const failure = { since: new Date().toISOString(), toldVia: [], ...before, error, count: (before?.count ?? 0) + 1 };
    if (failure.count < FAILURES_TO_TELL) return failure;
    const lines = [error, `synd keeps trying. To try now: synd follow --check. To stop: synd unfollow ${url}`];
    const title = `The feed ${url} keeps failing`;
    return { ...failure, toldVia: await notifications.alert(`${url}/${failure.since}`, title, lines, failure.toldVia) };
  }

  return {
    withFeedLock,

    start: (url, fetched, backfill, optionsFor) =>
      withFeedLock(url, async (lost) => {
        const [before] = await listFeeds(pool, url);
        const now = new Date().toISOString();
        const feed: FeedRow = {
          url,
          title: '',
          followedAt: now,
          firstDates: datesOf(fetched.items, now),
          readBy: instanceId,
          validators: {},
          checkedAt: now,
          result: 'Followed.',
          retryAt: null,
          failure: null,
          ...before,
          ...optionsFor(before),
        };
        return finish(await record(feed, fetched, { isFirst: !before, backfill }), lost);
      }),

    poll: (url, stopping) =>
      withFeedLock(url, async (lost) => {
        const [feed] = await listFeeds(pool, url);
        if (!feed) return undefined;
        if (feed.retryAt && Date.parse(feed.retryAt) > Date.now())
          return { feed, created: [], revised: [], approved: [], warnings: [] };
        const signal = stopping ? AbortSignal.any([lost, stopping]) : lost;
        return finish(await read(feed, signal), signal);
      }),
  };
}

function describe({ created, revised, approved }: Touched, refused: number, old: number): string {
  const waiting = new Set([...created, ...revised]).size - approved.length;
  const parts = [
    created.length > 0 && count(created.length, 'new post'),
    revised.length > 0 && count(revised.length, 'revision'),
    approved.length > 0 && `${approved.length} approved`,
    waiting > 0 && `${waiting.toLocaleString('en')} to review`,
    refused > 0 && `${count(refused, 'unusable item')} left out`,
    old > 0 && `${count(old, 'old item')} left out`,
  ].filter(Boolean);
  return parts.length > 0 ? `${parts.join(', ')}.` : '';
}
