import { mf2 } from 'microformats-parser';
import type { PublicResponse } from '../../fetch/index.js';
import { isHtml } from '../../fetch/resource.js';
import { withinTime } from '../parse-limit.js';
import { bridgedAuthorId } from './bridgy.js';
import { absolute, isWebUrl, linksOf, type Page, readPage, saysGone, withoutFragment } from './html.js';

type Item = ReturnType<typeof mf2>['items'][number];

export interface Mention {
  readonly type: 'reply' | 'like' | 'repost' | 'bookmark' | 'mention';
  readonly url: string;
  /** Another address on the same host that the page calls its own. */
  readonly canonical?: string;
  readonly author: { readonly id: string; readonly name: string; readonly url: string };
  /** The id or address that the page gives its author. It tells people of one name apart, and proves nothing. */
  readonly claimedAuthor?: string;
  readonly text: string;
  readonly publishedAt: string | null;
}

const MAX_TEXT = 2000;
const MAX_NAME = 100;
const MAX_URL = 2000;
// In the order of Post Type Discovery.
const TYPES = [
  ['repost-of', 'repost'],
  ['like-of', 'like'],
  ['in-reply-to', 'reply'],
  ['bookmark-of', 'bookmark'],
] as const;

/** What a source's page says of `target`, as plain text. Null when it does not link to it. May throw `UnreadablePage`. */
export function readSource(target: string, answer: PublicResponse): Mention | null {
  const wanted = withoutFragment(new URL(target).href);
  // The source is the address after redirects. Otherwise anyone could pose as a trusted site through its open redirect.
  const source = withoutFragment(answer.url);
  const { origin, host } = new URL(source);
  const bare: Mention = {
    type: 'mention',
    url: source,
    author: { id: host, name: host, url: `${origin}/` },
    text: '',
    publishedAt: null,
  };
  if (!isHtml(answer.headers)) return namesUrl(answer.body, wanted) ? bare : null;
  const page = withinTime(() => readPage(answer.body, answer.url));
  if (!page || saysGone(page) || !linksOf(page).has(wanted)) return null;
  return { ...bare, canonical: canonicalOf(page, source), ...withinTime(() => describe(answer, wanted, bare)) };
}

function canonicalOf({ tags, resolve }: Page, source: string): string | undefined {
  const link = tags.find(
    ({ name, attributes }) => name === 'link' && /(^|\s)canonical(\s|$)/i.test(attributes.rel ?? ''),
  );
  const url = withoutFragment(resolve(link?.attributes.href) ?? source);
  const isOwn = isWebUrl(url) && url.length <= MAX_URL && new URL(url).host === new URL(source).host;
  return isOwn && url !== source ? url : undefined;
}

function namesUrl(text: string, url: string): boolean {
  const found = text.replaceAll('\\/', '/').match(/https?:\/\/[^\s"'<>]+/g) ?? [];
  return found.some((each) => withoutFragment(each).replace(/[.,;:!?)]{1,3}$/, '') === url);
}

function describe({ body, url }: PublicResponse, target: string, bare: Mention): Partial<Mention> {
  const items = flatten(mf2(body, { baseUrl: url }).items);
  const entries = items.filter((item) => item.type?.includes('h-entry'));
  const entry = entries.find((each) => JSON.stringify(each).includes(target)) ?? (entries.length === 1 && entries[0]);
  if (!entry) return {};
  const isAbout = (property: string): boolean =>
    (entry.properties[property] ?? [])
      .flatMap((value) => (isItem(value) ? [value, ...(value.properties.url ?? [])] : value))
      .some((value) => withoutFragment(absolute(textOf(value)) ?? '') === target);
  const isRsvp = /^(yes|no|maybe|interested)$/i.test(first(entry, 'rsvp')) && isAbout('in-reply-to');
  const type = isRsvp ? 'reply' : (TYPES.find(([property]) => isAbout(property))?.[1] ?? 'mention');
  const words = first(entry, 'content') || first(entry, 'summary') || first(entry, 'name');
  const published = new Date(first(entry, 'published'));
  return {
    type,
    ...authorOf(entry, items, bare),
    text: type === 'reply' || type === 'mention' ? plain(words, MAX_TEXT) : '',
    publishedAt: published.getTime() > 0 && published <= new Date() ? published.toISOString() : null,
  };
}

/** A page can claim any author, so trust goes by its host, and an address counts only on that host, or from Bridgy. */
function authorOf(entry: Item, items: Item[], { author: site, url: source }: Mention): Partial<Mention> {
  const feed = items.find((item) => item.children?.includes(entry));
  const named = entry.properties.author?.[0] ?? feed?.properties.author?.[0];
  const cards = items.filter((item) => item.type?.includes('h-card'));
  const card = isItem(named) ? named : cards.find((each) => !named || first(each, 'url') === named);
  const url = card ? first(card, 'url') : textOf(named);
  const name = card ? first(card, 'name') : isWebUrl(url) ? '' : url;
  const address = isWebUrl(url) && url.length <= MAX_URL ? new URL(url) : undefined;
  const claimedAuthor = (card && first(card, 'uid')) || address?.href;
  const bridgedId = bridgedAuthorId(source, claimedAuthor ?? '');
  const author = {
    id: bridgedId ?? site.id,
    name: plain(name, MAX_NAME).replace(/\s+/g, ' ') || site.name,
    url: address && (bridgedId || address.host === site.id) ? address.href : site.url,
  };
  return { author, claimedAuthor };
}

const flatten = (items: Item[]): Item[] => items.flatMap((item) => [item, ...flatten(item.children ?? [])]);
const isItem = (value: unknown): value is Item => typeof value === 'object' && value !== null && 'properties' in value;
const first = (item: Item, property: string): string => textOf(item.properties[property]?.[0]);

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' && value !== null && 'value' in value ? textOf(value.value) : '';
}

function plain(text: string, most: number): string {
  const tidy = text
    .replace(/[^\S\n]+/g, ' ')
    .replace(/[^\P{Cc}\n]|[\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu, '')
    .replace(/ ?\n ?/g, '\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  const characters = [...tidy.slice(0, 2 * most + 2)];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : tidy;
}
