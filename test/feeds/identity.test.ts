import { expect, test } from 'vitest';
import { readItems } from '../../src/feeds/items.js';
import { datesOf, planPoll } from '../../src/feeds/plan.js';
import { article, day, rss, type TestItem } from './support.js';

const FEED = 'https://blog.example/feed.xml';

/** Follows a feed with a post for each of `first`, and gives what each later fetch is owed. */
function follow(first: TestItem[], backfill = first.length) {
  const known = new Map();
  const read = (items) => readItems(rss(items), FEED).items;
  const followedAt = new Date(Date.now() - 1000).toISOString();
  const feed = { followedAt, firstDates: datesOf(read(first), followedAt), autoBy: { type: 'token', name: 'me' } };
  const poll = (items: TestItem[], { url = FEED, ...options } = {}) => {
    const input = {
      feed: { ...feed, url },
      items: read(items),
      known: [...known.values()],
      followed: new Set([FEED, url]),
    };
    const { rows } = planPoll({ ...input, isTrusted: false, isFirst: false, backfill: 0, ...options });
    for (const { owed: _owed, ...row } of rows) known.set(row.feed + row.key, row);
    return rows.flatMap(({ owed }) =>
      owed
        ? `${owed.isNew ? 'post' : 'revise'}${owed.isAuto ? '' : ' held'} ${owed.item.url.replace(/^.*example|(?<=#)\w{8}$/g, '')}`
        : [],
    );
  };
  poll(first, { isFirst: true, backfill });
  return poll;
}

const three = [3, 2, 1].map((number) => article(number));
const note = (number: number, html: string) => ({ ...article(number), title: '', html });
const moved = (text: string) => text.replace('https://blog', 'http://www.new');

test.each<[string, (item: TestItem, index: number) => TestItem]>([
  ['ids', (item, index) => ({ ...item, id: `new-${index}` })],
  ['the lack of ids', (item) => ({ ...item, id: '' })],
  ['dates', (item) => ({ ...item, date: day(20) })],
  ['the domain', (item) => ({ ...item, id: moved(item.id), link: moved(item.link) })],
  [
    'all of them',
    (item, index) => ({ ...item, id: `${index}`, link: `https://new.example/${index}.html`, date: day(20) }),
  ],
  [
    'tracking',
    (item) => ({
      ...item,
      link: `${item.link}?utm_source=rss`,
      html: `${item.html}<img src="/p9.gif" width="1" height="1">`,
    }),
  ],
  ['markup', (item) => ({ ...item, html: item.html.replace('<p>What I', '<p class="x">\n<em>What</em>&nbsp;I') })],
])('a change of %s makes no post and no revision', (_name, change) => {
  for (const items of [three, [3, 2, 1].map((number) => note(number, `Note ${number}`))]) {
    const poll = follow(items);
    expect(poll(items.map(change).reverse())).toEqual([]);
    expect(poll(items)).toEqual([]);
  }
});

test('an item that leaves and returns is not posted again', () => {
  const poll = follow(three);
  expect([poll([]), poll([article(4)]), poll([article(4), ...three])]).toEqual([[], ['post /walk-4/'], []]);
});

test('changed words, titles and link targets propose a revision, also under a new id', () => {
  const poll = follow(three);
  const linked = (to) => ({ ...article(1), html: `<p><a href="https://far.example/${to}">See</a></p>` });
  const others = [
    { ...article(3), id: 'x', html: 'Other words' },
    { ...article(2), title: 'Run 2' },
  ];
  expect(poll([...others, linked('a')])).toEqual(['revise /walk-1/', 'revise /walk-2/', 'revise /walk-3/']);
  expect(poll([...others, linked('a?utm_medium=rss&ref=blog.example')])).toEqual([]);
  expect(poll([...others, linked('b')])).toEqual(['revise /walk-1/']);
});

test.each([
  ['a link', { link: 'https://blog.example/log/' }, 'post /log/#'],
  ['a title', { title: 'Weeknotes' }, 'post /walk-4/'],
  ['an id', { id: 'same' }, 'post /walk-4/'],
  ['a link and a title', { link: 'https://blog.example/log/', title: 'Update' }, 'post /log/#'],
  ['a greeting', { title: '', html: 'Good morning!' }, 'post /walk-4/'],
])('distinct items that share %s stay distinct, though the oldest has left', (_name, shared, owed) => {
  const item = (number) => ({ ...article(number), ...shared });
  expect(follow([3, 2, 1].map(item))([4, 3, 2].map(item))).toEqual([owed]);
});

test('ids that count from the top do not hide a new item', () => {
  const numbered = (numbers) => numbers.map((number, index) => ({ ...article(number), id: `${index}` }));
  expect(follow(numbered([3, 2, 1]))(numbered([4, 3, 2]))).toEqual(['post /walk-4/']);
});

test('an old item that surfaces is left out, and a backdated one waits for review', () => {
  const first = [30, 28, 10].map((number) => article(number));
  expect(follow(first, 0)([...first, article(9), article(15), article(29)])).toEqual(['post held /walk-29/']);
});

test('a second feed of the same items neither posts nor revises them', () => {
  const poll = follow(three);
  const summaries = (html) => three.map((item, index) => ({ ...item, id: `tag-${index}`, html }));
  const url = 'https://blog.example/atom.xml';
  expect(poll(summaries('Short'), { url, isFirst: true, backfill: 3 })).toEqual([]);
  expect(poll(summaries('Shorter'), { url })).toEqual([]);
});

test("an item that another feed's first fetch only noted is still posted", () => {
  const poll = follow(three);
  poll([article(4)], { url: 'https://blog.example/atom.xml', isFirst: true });
  expect(poll([article(4), ...three])).toEqual(['post /walk-4/']);
});
