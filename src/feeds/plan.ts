import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../base/group-by.js';
import { linkKey } from './addresses.js';
import type { Item } from './items.js';
import { matchItems } from './match-items.js';
import type { FeedRow, ItemRow, Owed } from './store.js';

/** More new or changed items than this in one poll wait for review, whatever the standing approval. */
const MOST_AT_ONCE = 5;
const DAY_MS = 86_400_000;
/** A post that was begun some days before it came out often bears the earlier date. */
const BACKDATED_MS = 7 * DAY_MS;

export interface PlanInput {
  readonly feed: FeedRow;
  readonly items: readonly Item[];
  readonly isTrusted: boolean;
  /** Of every feed that was ever followed. */
  readonly known: readonly ItemRow[];
  /** The addresses of the feeds that are followed now. */
  readonly followed: ReadonlySet<string>;
  readonly isFirst: boolean;
  readonly backfill: number;
}

export interface Plan {
  /** Only those that are new or have changed. */
  readonly rows: (ItemRow & { owed?: Owed })[];
  /** Items never seen before, which are older than the following. */
  readonly old: Item[];
}

/** The range of the dates in a feed's first fetch. */
export function datesOf(items: readonly Item[], now: string): FeedRow['firstDates'] {
  const dates = items.flatMap(({ marks }) => (marks.date && marks.date <= now ? marks.date : [])).sort();
  const [oldest, newest] = [dates[0], dates.at(-1)];
  return oldest && newest ? { oldest, newest } : null;
}

/** Decides what each item of one fetch is owed: a post, a revision or nothing. The rows are oldest first. */
export function planPoll({ feed, items, isTrusted, known, followed, isFirst, backfill }: PlanInput): Plan {
  const keys = matchItems(feed.url, items, known);
  const sightingsOf = groupBy(known, ({ key }) => key);
  const newestFirst = items.toSorted((a, b) => b.marks.date.localeCompare(a.marks.date, 'en'));
  const plan: Plan = { rows: [], old: [] };
  const now = new Date().toISOString();
  const pages = new Set(known.flatMap(({ page }) => (page ? linkKey(page) : [])));

  for (const [position, item] of [...newestFirst.entries()].reverse()) {
    const key = keys.get(item) ?? randomUUID();
    const sightings = sightingsOf.get(key) ?? [];
    const before = sightings.find((sighting) => sighting.feed === feed.url);
    const posters = sightings.filter(({ page }) => page);
    const row: ItemRow = { feed: feed.url, key, page: null, seenAt: now, ...before, marks: item.marks };
    let due: Pick<Owed, 'isNew' | 'isAuto'> | undefined;

    if (posters.length > 0) {
      // One feed at a time revises a post, or a summary and a whole text would take turns.
      const revises = row.page || !posters.some((poster) => followed.has(poster.feed));
      if (before && revises && before.marks.version !== item.marks.version) due = { isNew: false, isAuto: true };
    } else if (position < backfill) {
      due = { isNew: true, isAuto: true };
    } else if (!isFirst && !before && !sightings.some(({ seenAt }) => seenAt <= feed.followedAt)) {
      const age = ageOf(item, feed);
      if (age === 'old') plan.old.push(item);
      else due = { isNew: true, isAuto: age === 'new' };
    }
    if (due) {
      const page = posters[0]?.page ?? freePage(item, key, pages);
      plan.rows.push({ ...row, page, owed: { ...due, item: { ...item, url: page }, isTrusted } });
    } else if (!isDeepStrictEqual(row, before)) plan.rows.push(row);
  }

  for (const alike of groupBy(
    plan.rows.flatMap(({ owed }) => owed ?? []),
    ({ isNew }) => String(isNew),
  ).values()) {
    if (!feed.autoBy || alike.length > MOST_AT_ONCE) for (const owed of alike) owed.isAuto = false;
  }
  return plan;
}

/** A page has one post, so a second item on the same page gets a fragment of its own. */
function freePage({ url }: Item, key: string, taken: Set<string>): string {
  const page = url && taken.has(linkKey(url)) ? `${url}${url.includes('#') ? '-' : '#'}${key.slice(0, 8)}` : url;
  taken.add(linkKey(page));
  return page;
}

/** An old item surfaces when a newer one is deleted, or the feed is made longer. */
function ageOf({ marks: { date } }: Item, { firstDates }: FeedRow): 'old' | 'backdated' | 'new' {
  if (!date || !firstDates) return 'new';
  // A date at midnight has no time of day, so it may mean any moment of that day.
  const latest = Date.parse(date) + (date.includes('T00:00:00') ? DAY_MS - 1 : 0);
  const newest = Date.parse(firstDates.newest);
  if (latest < Date.parse(firstDates.oldest) || latest < newest - BACKDATED_MS) return 'old';
  return latest < newest ? 'backdated' : 'new';
}
