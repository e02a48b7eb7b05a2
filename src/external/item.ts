import { clip, knownLanguage } from '../archive/sources/fields.js';
import { htmlToText } from '../archive/sources/html/text.js';
import { htmlToMarkdown } from '../archive/sources/html/to-markdown.js';
import { inReaderProcess } from '../base/reader-process/index.js';
import { escapeHtml } from '../markdown/html/entities.js';
import type { PhotoUrl } from '../posts/model/content.js';
import { MAX_IMAGES } from '../posts/rules/draft.js';
import { invalid } from '../posts/rules/text-fields.js';
import { takeImages } from './take-images.js';

/** What a page, or its item in a feed, says. Only `html` is markup. */
export interface PageItem {
  readonly url: string;
  /** With none, the post is a note. */
  readonly title: string;
  readonly html: string;
  /** An article's abstract. */
  readonly summary?: string;
  /** Those beside the text. The ones in `html` are found there. */
  readonly images: readonly { readonly url: string; readonly alt?: string }[];
  readonly tags: readonly string[];
  readonly language?: string;
  /** What relative addresses are relative to, if not `url`. */
  readonly base?: string;
}

export interface PageFields {
  kind: 'long' | 'short';
  title: string;
  abstract: string;
  body: string;
  tags: string[];
  language: string;
  images: PhotoUrl[];
}

const MAX_TAGS = 20;
const MAX_TAG_LENGTH = 60;

const oneLine = (text = ''): string =>
  text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\p{Surrogate}/gu, '\ufffd')
    .trim();

/** The item as a post's fields. `isArticle` overrules its title. */
export function fieldsOf(item: PageItem, isArticle?: boolean): { fields: PageFields; warnings: string[] } {
  const { url, base = url } = item;
  const warnings: string[] = [];
  const [title, summary] = [oneLine(item.title), oneLine(item.summary)];
  const html = item.html.trim() || escapeHtml(summary);
  const isLong = isArticle ?? (title !== '' && !isMadeUp(title, oneLine(htmlToText(html))));
  const taken = takeImages(html, base, item.images);
  // An article's images stay in its text, and the first is also its card's picture.
  const images = taken.images.slice(0, isLong ? 1 : MAX_IMAGES);
  if (!isLong && taken.images.length > MAX_IMAGES)
    warnings.push(`The page has ${taken.images.length} images, and the copies get the first ${MAX_IMAGES}.`);
  const body = htmlToMarkdown(isLong ? html : taken.html || escapeHtml(title), { base, note: !isLong });
  if (!title && !body && images.length === 0) throw invalid(`${url} has no title, text or image to post.`);
  const tags = [...new Set(item.tags.map((tag) => oneLine(tag).replace(/^#+/, '')))].filter(Boolean);
  const fitting = tags.filter((tag) => tag.length <= MAX_TAG_LENGTH).slice(0, MAX_TAGS);
  if (fitting.length < tags.length) warnings.push('Some of its tags are left out, being too long or too many.');
  const fields: PageFields = {
    kind: isLong ? 'long' : 'short',
    title: isLong ? clip('title', title || url, warnings) : '',
    abstract: isLong ? clip('abstract', summary, warnings) : '',
    body: body.replace(/(?![\n\t])\p{Cc}/gu, ''),
    tags: fitting,
    language: knownLanguage(item.language) ?? '',
    images: images.map((image) => ({ ...image, alt: clip('alt text', oneLine(image.alt), warnings) })),
  };
  return { fields, warnings };
}

export const readFields = inReaderProcess('external/item.js', fieldsOf, { seconds: 10 });

/** Microblogs make a title from a note's text, or from its first words. */
function isMadeUp(title: string, words: string): boolean {
  const opening = title.replace(/\s*\[?(…|\.{3})\]?$/, '');
  return title === words || (opening !== title && words.startsWith(opening));
}
