import { isLoopback } from '../base/is-loopback.js';
import { readPageTags } from '../fetch/page-tags.js';
import { isWebUrl, type Page, readPage, saysGone, withoutFragment } from '../indieweb/webmention/html.js';
import { escapeHtml } from '../markdown/html/entities.js';
import { pageKey } from '../posts/model/address.js';
import { invalid } from '../posts/rules/text-fields.js';
import type { PageItem } from './item.js';
import { type Entry, readEntries } from './read-entry.js';

/** An entry with no name and more text than this is an article whose theme does not mark its title. */
const LONGEST_NOTE_HTML = 3000;

/**
 * What the page at `url` says, from its microformats or else its Open Graph tags. A static host cannot redirect, so a
 * page may only say where it has moved to.
 */
export function itemOnPage(html: string, url: string): PageItem | { movedTo: string } {
  const page = readPage(html, url);
  if (saysGone(page)) throw invalid(`${url} says that it was deleted. Give the address of a page that is there.`);
  const movedTo = refreshTarget(page);
  if (movedTo) return { movedTo };

  const base = page.resolve('') ?? url;
  const canonical = canonicalOf(page);
  const entries = readEntries(html, base, [url, withoutFragment(url), ...(canonical ? [canonical] : [])]);
  if (entries.length > 1 && metaOf(page, 'og:type')[0] !== 'article') {
    throw invalid(
      `${url} lists ${entries.length} posts. Give the address of one of them, or follow them all: synd follow ${url}`,
    );
  }
  const entry = entries.length === 1 ? entries[0] : undefined;
  const tags = readPageTags(html, url);
  const alt = metaOf(page, 'og:image:alt')[0] ?? metaOf(page, 'twitter:image:alt')[0];
  const ofPage: PageItem = {
    url: addressOf(url, canonical, entry),
    base,
    title: tags.title,
    summary: tags.description,
    html: escapeHtml(tags.description),
    images: tags.imageUrl ? [{ url: tags.imageUrl, alt }] : [],
    tags: metaOf(page, 'article:tag'),
    language: page.tags.find(({ name }) => name === 'html')?.attributes.lang,
  };
  return entry ? withEntry(ofPage, entry) : ofPage;
}

function withEntry(ofPage: PageItem, entry: Entry): PageItem {
  const { images } = entry;
  const tags = entry.tags.length > 0 ? entry.tags : ofPage.tags;
  const hasText = Boolean(entry.html || entry.summary);
  if (!hasText && !entry.title && images.length === 0) return { ...ofPage, tags };
  // A name with no text beside it may be a note's whole text, or one that the parser made up from the entry.
  if (!hasText && ofPage.title && !entry.title.includes('\n') && ofPage.title.includes(entry.title || '\n'))
    return { ...ofPage, title: entry.title, tags, images: [...images, ...ofPage.images] };
  const title = hasText ? entry.title || (entry.html.length > LONGEST_NOTE_HTML ? ofPage.title : '') : '';
  const html = entry.html || escapeHtml(entry.summary || entry.title);
  // On a note's page, Open Graph's picture is mostly the author's portrait or the site's logo.
  if (!title) return { ...ofPage, title, html, summary: '', images, tags };
  return {
    ...ofPage,
    title,
    html,
    summary: entry.summary || ofPage.summary,
    images: [...images, ...ofPage.images],
    tags,
  };
}

function addressOf(url: string, canonical: string | undefined, entry: Entry | undefined): string {
  const own = entry?.url && new URL(entry.url).host === new URL(url).host ? entry.url : undefined;
  // Only an entry that has the fragment in its own address is a post apart from the page.
  if (own && new URL(url).hash && pageKey(own) === pageKey(url)) return own;
  return canonical ?? withoutFragment(url);
}

function canonicalOf(page: Page): string | undefined {
  const link = page.tags.find(
    ({ name, attributes }) => name === 'link' && /(^|\s)canonical(\s|$)/i.test(attributes.rel ?? ''),
  );
  const isHome = (url: string): boolean => new URL(url).pathname === '/' && !new URL(url).search;
  return (
    [link?.attributes.href, metaOf(page, 'og:url')[0]]
      .map((address) => (address ? page.resolve(address) : null))
      .filter(isWebUrl)
      .map(withoutFragment)
      // Some themes give every page the home page's address, and some builds that of the author's own machine.
      .find((url) => (!isHome(url) || isHome(page.url)) && (!isLoopback(url) || isLoopback(page.url)))
  );
}

function refreshTarget({ tags, resolve, url }: Page): string | undefined {
  const refresh = tags.find(({ attributes }) => attributes['http-equiv']?.toLowerCase() === 'refresh');
  const target = resolve(/^\s*0\s*[;,]\s*url\s*=\s*['"]?([^'"]+)/i.exec(refresh?.attributes.content ?? '')?.[1]);
  return isWebUrl(target) && target !== url ? target : undefined;
}

function metaOf({ tags }: Page, key: string): string[] {
  return tags.flatMap(({ name, attributes }) =>
    name === 'meta' && [attributes.property, attributes.name].includes(key) ? attributes.content?.trim() || [] : [],
  );
}
