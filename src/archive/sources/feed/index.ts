import { createHash } from 'node:crypto';
import { messageOf } from '../../../base/errors.js';
import { escapeHtml } from '../../../markdown/html/entities.js';
import { invalid } from '../../../posts/rules/text-fields.js';
import type { Source } from '../../source.js';
import { clip, isoTime, knownLanguage, orSkip, pageAddress, type SourceEntry } from '../fields.js';
import { htmlToText } from '../html/text.js';
import { htmlToMarkdown } from '../html/to-markdown.js';
import { xmlText } from '../xml-text.js';
import { type Feed, type FeedEntry, htmlOf, isMadeUp, readFeed, startsAs } from './read-feed.js';

const USE_THE_SOURCE = "For the whole text, import the site's Markdown or its export instead.";
/** Hugo's summaries are about 70 words, and WordPress's 55. */
const USUAL_SUMMARY_LENGTH = 800;

export async function openFeed(path: string): Promise<Source> {
  let text = '';
  for await (const piece of xmlText(path)) text += piece;
  const feed = parsed(path, text);
  const linkUses = new Map<string | undefined, number>();
  for (const { link } of feed.entries) linkUses.set(link, (linkUses.get(link) ?? 0) + 1);
  const isSummaryFeed = holdsSummaries(feed);

  async function* entries(): AsyncGenerator<SourceEntry> {
    for (const [index, entry] of feed.entries.entries()) {
      const name = entry.title || entry.link || `entry ${index + 1}`;
      const address =
        linkUses.get(entry.link) === 1 && isOnSite(entry.link, feed.site) ? pageAddress(entry.link) : undefined;
      yield await orSkip(name, () =>
        readEntry(entry, { name, address, source: sourceOf(entry, feed, address) }, isSummaryFeed),
      );
    }
  }
  return { label: feed.label, total: feed.entries.length, entries: entries() };
}

function parsed(path: string, text: string): Feed {
  try {
    return readFeed(text);
  } catch (error) {
    throw invalid(`${path} cannot be read as a feed (${messageOf(error)}). Download it again.`);
  }
}

/** RSS has one element for both a summary and a whole text, so only the lengths tell them apart. */
function holdsSummaries({ entries }: Feed): boolean {
  const articles = entries.filter(({ title }) => title);
  const short = articles.filter(
    ({ content, summary }) => !content && htmlToText(summary).length < USUAL_SUMMARY_LENGTH,
  );
  return articles.every(({ content }) => !content) && short.length >= articles.length * 0.75;
}

/** On a link blog, an entry's link is someone else's page. */
function isOnSite(link: string | undefined, site: string | undefined): boolean {
  const hostOf = (url = ''): string => (URL.canParse(url) ? new URL(url).hostname.replace(/^www\./, '') : '');
  return !hostOf(site) || hostOf(link) === hostOf(site);
}

function sourceOf(
  { id, link, title, published, content, summary }: FeedEntry,
  feed: Feed,
  address: string | undefined,
): string {
  // An id such as "12" is unique in its own feed only.
  if (id) return /^[a-z][\w+.-]*:/i.test(id) ? `feed:${id}` : `feed:${feed.name}#${id}`;
  if (address) return `feed:${address}`;
  const facts = JSON.stringify([link, published, title, title && published ? '' : content || summary]);
  return `feed:${feed.name}#${createHash('sha256').update(facts).digest('hex')}`;
}

function readEntry(
  entry: FeedEntry,
  known: { name: string; source: string; address: string | undefined },
  isSummaryFeed: boolean,
): SourceEntry {
  if (entry.kind && !['post', 'page'].includes(entry.kind))
    return { name: known.name, skipped: `Its kind is "${entry.kind}", which is not a post.` };
  const warnings: string[] = [];
  const html = htmlOf(entry);
  const words = htmlToText(html);
  const title = html && !isMadeUp(entry.title, words) ? entry.title : '';
  const body = htmlToMarkdown(html || escapeHtml(`${entry.title} ${known.address ? '' : (entry.link ?? '')}`), {
    base: entry.base,
    note: !title,
  });
  if (!body) return { name: known.name, skipped: 'It has no text.' };

  const summary = entry.content ? htmlToText(entry.summary) : '';
  if (!entry.content && /(…|\.{3})\]?$/.test(words))
    warnings.push(`The feed seems to hold only the start of its text. ${USE_THE_SOURCE}`);
  else if (title && isSummaryFeed) warnings.push(`The feed seems to hold summaries only. ${USE_THE_SOURCE}`);
  const date = isoTime(entry.published);
  const updated = isoTime(entry.updated);
  if (!date) warnings.push('It has no date that can be read, so it has the date of the import.');
  return {
    ...known,
    status: entry.isDraft ? 'draft' : 'published',
    title: clip('title', title, warnings),
    abstract: title && !startsAs(words, summary) ? clip('abstract', summary, warnings) : '',
    body,
    tags: entry.tags.flatMap((tag) => tag || []),
    language: knownLanguage(entry.language),
    createdAt: date,
    publishedAt: entry.isDraft ? undefined : date,
    updatedAt: updated === date ? undefined : updated,
    warnings,
  };
}
