// Which of a feed's items were seen before. Any one mark may change, and distinct items may share any one, so the
// rules go from the most evidence to the least, and an earlier item answers for only one of today's.

import { groupBy } from '../base/group-by.js';
import type { Item, Marks } from './items.js';

/** An item as one feed last showed it. Its sightings in other feeds have the same `key`. */
export interface Sighting {
  readonly feed: string;
  readonly key: string;
  readonly marks: Marks;
}

type Mark = keyof Marks;

interface Rule {
  /** These must be equal, and the first must be there. */
  readonly same: readonly [Mark, ...Mark[]];
  /** The rule holds only while no two items, earlier or present, share those marks. */
  readonly ifUnique?: boolean;
  readonly when?: (item: Item, earlier: Marks, isRenumbered: boolean) => boolean;
}

const agreeOn = (names: readonly Mark[], { marks }: Item, earlier: Marks): boolean =>
  names.some((name) => marks[name] !== '' && marks[name] === earlier[name]);

const IN_SAME_FEED: readonly Rule[] = [
  { same: ['version', 'id', 'link', 'date'] },
  { same: ['id', 'link', 'title', 'text'] },
  { same: ['path', 'title', 'text', 'date'] },
  { same: ['path', 'title', 'text'], ifUnique: true },
  { same: ['id', 'link'], ifUnique: true, when: (item, earlier) => !isReused(item, earlier) },
  { same: ['text', 'title', 'date'], when: ({ marks }) => marks.date !== '' },
  // Some feeds number their items by position, so an id needs a second mark.
  { same: ['id'], ifUnique: true, when: (item, earlier) => agreeOn(['path', 'title', 'text', 'date'], item, earlier) },
  {
    same: ['path'],
    ifUnique: true,
    when: (item, earlier, isRenumbered) => isRenumbered || agreeOn(['title', 'text', 'date'], item, earlier),
  },
  { same: ['date', 'path', 'title'], ifUnique: true },
  { same: ['text', 'title'], ifUnique: true, when: ({ isBrief }, _earlier, isRenumbered) => isRenumbered || !isBrief },
  { same: ['text', 'title', 'path'], when: (_item, _earlier, isRenumbered) => isRenumbered },
  {
    same: ['title', 'date'],
    ifUnique: true,
    when: ({ marks }, _earlier, isRenumbered) => isRenumbered && marks.date !== '',
  },
];

// Two feeds of one site may differ in their ids, and in how much of the text they hold.
const IN_OTHER_FEEDS: readonly Rule[] = [
  { same: ['link', 'title', 'text', 'date'] },
  { same: ['id'], ifUnique: true, when: ({ marks }) => /^[a-z][\w+.-]*:|^[\da-f-]{24,}$/i.test(marks.id) },
  { same: ['link'], ifUnique: true },
  { same: ['link', 'title'], ifUnique: true, when: ({ marks }) => marks.title !== '' },
  { same: ['date', 'link'], ifUnique: true },
  { same: ['text', 'title', 'path'], ifUnique: true },
  { same: ['text', 'title', 'date'], ifUnique: true, when: ({ marks }) => marks.date !== '' },
];

/** A short number and the site's front page say nothing about which item this is. */
function isReused(item: Item, earlier: Marks): boolean {
  const { id, path } = item.marks;
  return /^\d{1,3}$/.test(id) && path === '/' && !agreeOn(['title', 'text', 'date'], item, earlier);
}

/** The key of each item that `feed` or another feed has shown before. */
export function matchItems(feed: string, items: readonly Item[], sightings: readonly Sighting[]): Map<Item, string> {
  const keys = new Map<Item, string>();
  const taken = new Set<string>();
  const own = sightings.filter((sighting) => sighting.feed === feed);
  const idOf = ({ marks }: { marks: Marks }): string => marks.id || marks.link;
  const ids = new Set(own.map(idOf));
  // When no item has kept its id, the site has changed its software or its address.
  const isRenumbered = items.length > 1 && !items.some((item) => ids.has(idOf(item)));

  function apply({ same, ifUnique, when }: Rule, earlier: readonly Sighting[]): void {
    if (keys.size === items.length) return;
    const valuesOf = ({ marks }: { marks: Marks }): string => same.map((name) => marks[name]).join('\n');
    const earlierGroups = groupBy(earlier, valuesOf);
    for (const [values, present] of groupBy(items, valuesOf)) {
      const group = earlierGroups.get(values) ?? [];
      if (ifUnique && (present.length > 1 || group.some(({ key }) => key !== group[0]?.key))) continue;
      for (const item of present) {
        if (keys.has(item) || !item.marks[same[0]]) continue;
        const match = group.find(({ key, marks }) => !taken.has(key) && (when?.(item, marks, isRenumbered) ?? true));
        if (!match) continue;
        keys.set(item, match.key);
        taken.add(match.key);
      }
    }
  }

  for (const rule of IN_SAME_FEED) apply(rule, own);
  const others = sightings.filter((sighting) => sighting.feed !== feed);
  for (const rule of IN_OTHER_FEEDS) apply(rule, others);
  return keys;
}
