import { type AnyFeed, parseFeed } from 'feedsmith';
import { absolute } from '../fields.js';
import { htmlToText, textToHtml, withParagraphs } from '../html/text.js';

type Maybe = string | undefined;
type FeedOf<Format> = Extract<AnyFeed, { format: Format }>['feed'];

/** What RSS and Atom have in common. Content and summary are HTML. */
export interface FeedEntry {
  readonly id: Maybe;
  readonly link: Maybe;
  readonly base: Maybe;
  readonly title: string;
  readonly content: string;
  readonly summary: string;
  readonly published: Maybe;
  readonly updated?: Maybe;
  readonly language: Maybe;
  readonly tags: readonly Maybe[];
  readonly files: readonly { readonly url?: Maybe; readonly type?: Maybe }[];
  readonly isDraft?: boolean;
  /** Blogger's backup lists comments, settings and templates as entries too. */
  readonly kind?: Maybe;
}

export interface Feed {
  readonly label: string;
  readonly name: string;
  readonly site: Maybe;
  readonly entries: readonly FeedEntry[];
}

export function readFeed(text: string): Feed {
  const parsed = parseFeed(text);
  return parsed.format === 'atom' ? fromAtom(parsed.feed) : fromRss(parsed.feed as FeedOf<'rss'>);
}

const within = (base: Maybe, address: Maybe): Maybe => (address ? absolute(address, base) : base);

/** RSS does not say whether a text is HTML. With no tag in it, its line ends count. */
const rssHtml = (text = ''): string =>
  /<\/[a-z]|<(br|img|p)\b/i.test(text) ? text : withParagraphs(text.replaceAll('<', '&lt;'));

function fromRss(feed: FeedOf<'rss'>): Feed {
  const entries = (feed.items ?? []).map((item): FeedEntry => {
    const guid = item.guid?.value;
    const permalink = item.guid?.isPermaLink !== false && /^https?:/.test(guid ?? '') ? guid : undefined;
    const link = item.link ? absolute(item.link, feed.link) : permalink;
    return {
      id: guid,
      link,
      base: within(link ?? feed.link, item.xml?.base ?? feed.xml?.base),
      title: htmlToText(item.title ?? ''),
      content: rssHtml(item.content?.encoded),
      summary: rssHtml(item.description),
      published: item.pubDate ?? item.dc?.dates?.[0],
      language: feed.language,
      tags: [...(item.categories ?? []).map(({ name }) => htmlToText(name ?? '')), ...(item.dc?.subjects ?? [])],
      // Media with no type are the author's avatar and repeats of the text's images, as WordPress.com lists them.
      files: [...(item.enclosures ?? []), ...(item.media?.contents ?? []).filter(({ type }) => type)],
    };
  });
  return { label: 'RSS feed', name: feed.link ?? feed.title ?? '', site: feed.link, entries };
}

const KIND_SCHEME = 'http://schemas.google.com/g/2005#kind';
const isHtml = (text?: { type?: string }): boolean => /html/.test(text?.type ?? '');
const atomHtml = (text?: { value?: string; type?: string }): string =>
  !text?.value ? '' : isHtml(text) ? text.value : textToHtml(text.value);
const linkOf = (links: { href?: string; rel?: string }[] | undefined, wanted: string): Maybe =>
  links?.find(({ rel = 'alternate' }) => rel === wanted)?.href;

function fromAtom(feed: FeedOf<'atom'>): Feed {
  const feedBase = within(linkOf(feed.links, 'self'), feed.xml?.base);
  const site = within(feedBase, linkOf(feed.links, 'alternate'));
  const entries = (feed.entries ?? []).map((entry): FeedEntry => {
    const entryBase = within(feedBase ?? site, entry.xml?.base);
    const href = linkOf(entry.links, 'alternate');
    const link = href && absolute(href, entryBase);
    const kind = entry.categories?.find(({ scheme }) => scheme === KIND_SCHEME);
    const statesBase = feed.xml?.base || entry.xml?.base || entry.content?.xml?.base;
    return {
      id: entry.id,
      link,
      base: statesBase ? within(entryBase, entry.content?.xml?.base) : (link ?? entryBase),
      title: isHtml(entry.title) ? htmlToText(entry.title?.value ?? '') : (entry.title?.value ?? ''),
      content: atomHtml(entry.content),
      summary: atomHtml(entry.summary),
      published: entry.published ?? entry.updated,
      updated: entry.updated,
      language: entry.xml?.lang ?? feed.xml?.lang,
      tags: (entry.categories ?? []).filter((category) => category !== kind).map(({ label, term }) => label ?? term),
      kind: kind?.term?.split('#').at(-1),
      files: (entry.links ?? []).filter(({ rel }) => rel === 'enclosure').map(({ href: url, type }) => ({ url, type })),
      isDraft: entry.app?.control?.draft,
    };
  });
  return { label: 'Atom feed', name: feed.id ?? site ?? '', site: linkOf(feed.links, 'alternate') && site, entries };
}
