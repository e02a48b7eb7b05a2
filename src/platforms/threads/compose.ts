import type { Content } from '../../posts/model/content.js';
import type { CopyPart } from '../../posts/model/copy.js';
import { fitAlt } from '../text/fit-alt.js';
import { fitParts, textOf, wellFormed } from '../text/index.js';
import { writeOutLink } from '../text/write-out-link.js';
import { countLinks, countText } from './count.js';
import { imageUrl } from './images.js';

const LIMIT = 500;
const MAX_LINKS = 5;
const MAX_ALT = 1000;
const TOPIC_TAG = /^[^.&]{1,50}$/;

export interface ThreadsPart extends CopyPart {
  /** One for each of `images`. */
  readonly imageUrls: readonly string[];
  readonly topicTag?: string;
  /** With a content warning: where the text after it starts, in UTF-16 units. That text and the images are spoilers. */
  readonly coveredFrom?: number;
}

export function compose(content: Content, link: string | null, _rules: unknown, site: string): ThreadsPart[] {
  const warning = content.contentWarning ? `CW: ${wellFormed(content.contentWarning)}\n\n` : '';
  const fits = (text: string): boolean => countText(warning + text) <= LIMIT && countLinks(warning + text) <= MAX_LINKS;
  if (!fits('…')) {
    const problem = 'The content warning leaves no room for text on Threads. Shorten it.';
    return [{ ...partOf(warning.trim()), problem }];
  }
  // Threads links only one tag in a post, so the post's tags are not added as hashtags.
  const excess = (text: string): number => countText(warning + text) - LIMIT;
  const style = { writeLink: writeOutLink, fits, excess };
  const [{ spans: first, ...told } = { spans: [] }, ...rest] = fitParts(
    { ...content, tags: [] },
    'threads',
    link,
    style,
  );
  const images = content.images.map((image) => ({ ...image, alt: fitAlt(image.alt, MAX_ALT) }));
  const words = textOf(first).trim() || (images.length > 0 ? '' : link && fits(link) ? link : '…');
  const hasOwnTopic = first.some(({ kind }) => kind === 'hashtag');
  const topicTag = hasOwnTopic ? undefined : content.tags.find((tag) => TOPIC_TAG.test(tag));
  const problem =
    images.length > 0 &&
    link === null &&
    'Threads fetches images from your site, which has no public address. Set SYND_BASE_URL, or leave Threads out with --to.';
  const cover = warning ? { coveredFrom: warning.length } : {};
  const replies = rest.map(({ spans, ...told }) => ({ told, text: textOf(spans).trim() })).filter(({ text }) => text);
  return [
    {
      ...partOf((warning + words).trim()),
      ...cover,
      ...told,
      images,
      imageUrls: link === null ? [] : images.map((image) => imageUrl(image, site)),
      ...(topicTag && { topicTag }),
      ...(problem && { problem }),
    },
    ...replies.map(({ text, told }) => ({ ...partOf(warning + text), ...cover, ...told })),
  ];
}

function partOf(text: string): ThreadsPart {
  const links = countLinks(text);
  const problem =
    links > MAX_LINKS &&
    `The copy for Threads has ${links} links, over its limit of ${MAX_LINKS}. Remove some, or make it a thread.`;
  return { text, count: countText(text), limit: LIMIT, images: [], imageUrls: [], ...(problem && { problem }) };
}
