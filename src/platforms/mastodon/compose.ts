import type { Content } from '../../posts/model/content.js';
import type { CopyPart } from '../../posts/model/copy.js';
import { fitAlt } from '../text/fit-alt.js';
import { fitParts, textOf } from '../text/index.js';
import { writeOutLink } from '../text/write-out-link.js';
import { countStatus, countWarning } from './count.js';
import type { MastodonRules } from './rules.js';

/** A part in the log may lack any of these. It is then public, with no warning and no language. */
export type MastodonPart = CopyPart & Partial<Pick<Content, 'contentWarning' | 'language' | 'visibility'>>;

export function compose(content: Content, link: string | null, rules: MastodonRules): MastodonPart[] {
  const { contentWarning, language, visibility } = content;
  const limit = rules.maxCharacters;
  const warningCount = countWarning(contentWarning, rules);
  const countOf = (text: string): number => warningCount + countStatus(text, rules);
  const fits = (text: string): boolean => countOf(text) <= limit;
  const images = content.images.map((image) => ({ ...image, alt: fitAlt(image.alt, rules.maxAltLength) }));
  const shared = { limit, contentWarning, language, visibility };
  if (warningCount >= limit) {
    const problem = `The content warning leaves no room for text in Mastodon's limit of ${limit}. Shorten it.`;
    return [{ ...shared, text: '', count: limit, images, problem }];
  }

  const excess = (text: string): number => countOf(text) - limit;
  const [first = { text: '' }, ...rest] = fitParts(content, 'mastodon', link, { writeLink: writeOutLink, fits, excess })
    .map(({ spans, ...told }) => ({ ...told, text: textOf(spans).trim() }))
    .filter(({ text }, index) => text || index === 0);
  // A server refuses an empty status, and Mastodon would move a warning into the place of an empty text.
  const text = first.text || (images.length > 0 && !contentWarning) ? first.text : link && fits(link) ? link : '…';
  const problem =
    images.length > rules.maxImages &&
    `The post has ${images.length} images, and your Mastodon server takes ${rules.maxImages}. Remove some, or leave Mastodon out with --to.`;
  return [
    { ...shared, ...first, text, count: countOf(text), images, ...(problem && { problem }) },
    ...rest.map((reply) => ({ ...shared, ...reply, count: countOf(reply.text), images: [] })),
  ];
}

export function canEdit(before: MastodonPart, after: MastodonPart): boolean {
  return (before.visibility ?? 'public') === (after.visibility ?? 'public');
}
