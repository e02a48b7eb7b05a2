import { mf2 } from 'microformats-parser';
import { htmlToText } from '../archive/sources/html/text.js';
import { absolute, isWebUrl } from '../indieweb/webmention/html.js';
import { escapeHtml } from '../markdown/html/entities.js';
import { pageKey } from '../posts/model/address.js';
import type { PageItem } from './item.js';

type Item = ReturnType<typeof mf2>['items'][number];
type Value = Item['properties'][string][number];

/** A page's own h-entry. `title` is '' for a note, and `url` when the entry names none. */
export type Entry = Required<Pick<PageItem, 'url' | 'title' | 'html' | 'summary' | 'images' | 'tags'>>;

/** The page's h-entries, with the one that has one of `addresses` alone if there is such a one. */
export function readEntries(html: string, base: string, addresses: readonly string[]): Entry[] {
  const entries = entriesIn(itemsIn(html, base));
  const urlsOf = (entry: Item): string[] =>
    // The parser leaves an address that is only a fragment as it is.
    (entry.properties.url ?? []).map((url) => absolute(textOf(url), base)).filter(isWebUrl);
  for (const key of addresses.map(pageKey)) {
    for (const entry of entries) {
      const url = urlsOf(entry).find((each) => pageKey(each) === key);
      if (url) return [entryOf(entry, url)];
    }
  }
  // Beside a post there may be others, such as related ones, and they link to their own pages.
  const unlinked = entries.filter((entry) => urlsOf(entry).length === 0);
  return (unlinked.length === 1 ? unlinked : entries).map((entry) => entryOf(entry, urlsOf(entry)[0] ?? ''));
}

function itemsIn(html: string, baseUrl: string): Item[] {
  try {
    return mf2(html, { baseUrl, experimental: { textContent: true } }).items;
  } catch {
    // The parser refuses a page with an empty body or an address that it cannot read. Its tags may still serve.
    return [];
  }
}

const entriesIn = (items: readonly Item[]): Item[] =>
  items.flatMap((item) => (item.type?.includes('h-entry') ? item : entriesIn(item.children ?? [])));

function entryOf({ properties }: Item, url: string): Entry {
  const { name = [], content = [], summary = [], featured = [], photo = [], category = [] } = properties;
  const [text] = content;
  const html =
    typeof text === 'object' && 'html' in text ? text.html : escapeHtml(textOf(text)).replaceAll('\n', '<br>');
  const title = textOf(name[0]);
  return {
    url,
    title: html && isText(title, html, textOf(text)) ? '' : title,
    html,
    summary: textOf(summary[0]),
    images: [...featured, ...photo].map((image) => ({
      url: textOf(image),
      alt: typeof image === 'object' && 'alt' in image ? image.alt : '',
    })),
    // A category may also be a person.
    tags: category.filter((tag) => typeof tag === 'string').filter((tag) => !isWebUrl(tag)),
  };
}

/** Whether an entry's name is only its text again, whole or cut short. */
function isText(name: string, html: string, plain: string): boolean {
  const letters = (text: string): string => text.replace(/\s+/g, '');
  const named = letters(name).replace(/(…|\.{3})$/, '');
  const texts = [plain, htmlToText(html)].map(letters);
  if (texts.some((text) => named.includes(text) && text.length > named.length * 0.75)) return true;
  return !/^\s*<h[1-6]\b/i.test(html) && /(…|\.{3})$/.test(name) && texts.some((text) => text.startsWith(named));
}

function textOf(value: Value | undefined): string {
  if (typeof value === 'object') return textOf(value.value);
  return value?.trim() ?? '';
}
