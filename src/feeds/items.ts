import { createHash } from 'node:crypto';
import { Parser } from 'htmlparser2';
import { type Feed, type FeedEntry, htmlOf, isMadeUp, readFeed } from '../archive/sources/feed/read-feed.js';
import { isoTime } from '../archive/sources/fields.js';
import { htmlToText } from '../archive/sources/html/text.js';
import type { PageItem } from '../external/index.js';
import { withoutTracking } from '../posts/model/address.js';
import { hostOf, linkKey, pathKey, webUrl } from './addresses.js';

/** What an item is recognised by. Whatever the feed does not give is ''. */
export interface Marks {
  readonly id: string;
  readonly link: string;
  readonly path: string;
  readonly title: string;
  /** A hash of its words and its images' names. */
  readonly text: string;
  readonly date: string;
  /** A hash of all that a revision is proposed for. */
  readonly version: string;
}

/** Its `url` is '' when it names no page. */
export interface Item extends PageItem {
  /** A few words with no title, such as a greeting, which may well be posted again. */
  readonly isBrief: boolean;
  readonly marks: Marks;
}

const BRIEF_LENGTH = 80;
// Yoast adds this line to each item of a WordPress feed, and not to the page.
const FEED_FOOTER =
  /<p>The post <a [^<>]*>[^<>]*<\/a> (?:appeared first|first appeared) on <a [^<>]*>[^<>]*<\/a>\.<\/p>\s*$/;

/** A followed feed's items, in its order. It runs in the reader process. */
export function readItems(text: string, url: string): { title: string; items: Item[] } {
  const feed = readFeed(text, url);
  const items = feed.entries
    .filter(({ isDraft, kind }) => !isDraft && (!kind || kind === 'post'))
    .map((entry) => itemOf(entry, feed, url));
  const distinct = new Map(
    items.map((item) => [JSON.stringify({ ...item.marks, date: item.marks.id ? '' : item.marks.date }), item]),
  );
  return { title: storable(feed.title).slice(0, 200), items: [...distinct.values()] };
}

function itemOf(entry: FeedEntry, feed: Feed, feedUrl: string): Item {
  // On a link blog, an entry's link is someone else's page, and its own is named beside that.
  const pages = [entry.link, entry.permalink, entry.id].flatMap((address) => webUrl(address)?.href ?? []);
  const ownHosts = [hostOf(feed.site), hostOf(feedUrl)];
  const page = pages.find((address) => ownHosts.includes(hostOf(address))) ?? pages[0];
  const url = page ? withoutTracking(page) : '';
  const base = webUrl(entry.base)?.href;
  const isImage = ({ type }: { type?: string }): boolean => type?.startsWith('image/') === true;
  const html = storable(htmlOf({ ...entry, files: entry.files.filter((file) => !isImage(file)) })).replace(
    FEED_FOOTER,
    '',
  );
  const shown = scan(html, base);
  const listed = [...entry.pictures, ...entry.files.filter(isImage)].flatMap(({ url: address, alt = '' }) => {
    const image = webUrl(address, base)?.href;
    return image && !/\bgravatar\.com$/.test(hostOf(image)) ? { url: image, alt: storable(alt) } : [];
  });
  const names = new Set(shown.images.map(({ url: address }) => imageName(address)));
  const images = listed.filter(({ url: address }) => !names.has(imageName(address)) && names.add(imageName(address)));

  const title = isMadeUp(entry.title, shown.words.replace(/\s+/g, ' ').trim()) ? '' : storable(entry.title);
  const host = hostOf(url);
  const words = plain(host ? shown.words.replaceAll(`www.${host}`, '').replaceAll(host, '') : shown.words);
  const text = words || names.size > 0 ? hash([words, [...names]]) : '';
  const links = shown.links.map((link) => (hostOf(link) === host ? '' : linkKey(link))).filter(Boolean);
  const alts = [...shown.images, ...images].map(({ alt }) => plain(alt));
  return {
    url,
    title,
    html,
    base,
    summary: entry.content ? htmlToText(storable(entry.summary).replace(FEED_FOOTER, '')) : '',
    images,
    tags: entry.tags.flatMap((tag) => (tag ? storable(tag) : [])),
    language: entry.language && storable(entry.language),
    isBrief: !title && words.length < BRIEF_LENGTH,
    marks: {
      id: storable(entry.id ?? ''),
      link: linkKey(url),
      path: pathKey(url),
      title: plain(title),
      text,
      date: isoTime(entry.published) ?? '',
      version: hash([plain(title), text, links, alts]),
    },
  };
}

/** What a reader sees of the HTML, whatever its markup. */
function scan(
  html: string,
  base: string | undefined,
): { words: string; images: { url: string; alt: string }[]; links: string[] } {
  const found: ReturnType<typeof scan> = { words: '', images: [], links: [] };
  let isInCode = false;
  let link: string | undefined;
  new Parser({
    onopentag(tag, attributes) {
      const { src, alt = '', href, width, height } = attributes;
      isInCode = tag === 'script' || tag === 'style';
      if (tag === 'a') link = webUrl(href, base)?.href;
      const url = tag === 'img' && webUrl(attributes['data-lazy-src'] || attributes['data-src'] || src, base)?.href;
      if (url && !/^[01]$/.test(width ?? height ?? '')) found.images.push({ url, alt });
    },
    ontext(text) {
      if (isInCode) return;
      found.words += text;
      if (!link || !text.trim()) return;
      found.links.push(link);
      link = undefined;
    },
    onclosetag(tag) {
      isInCode = false;
      if (tag === 'a') link = undefined;
    },
  }).end(html);
  return found;
}

/** The same for each size and format of one picture, on any host. */
const imageName = (url: string): string =>
  (new URL(url).pathname.split('/').at(-1) ?? '').replace(/(-\d+x\d+|-scaled|_hu[\w-]+)?\.\w+$/, '');

/** The same for texts that differ only in spacing, typography or the tracking in an address. */
const plain = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/https?:\/\/|[?&]utm_\w+=[^\s&]*/g, '')
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[–—-]+/g, '-')
    .replace(/[\s\p{Default_Ignorable_Code_Point}]+/gu, '');

/** Postgres can hold neither a NUL nor half a character. */
const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, '');

const hash = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
