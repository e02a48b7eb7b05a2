import type { Content } from '../../posts/content.js';
import type { CopyPart } from '../../posts/copy.js';
import { graphemes } from '../text/graphemes.js';
import { fitContent, type LinkSpan, type Span, textOf } from '../text/index.js';
import { plain } from '../text/span.js';
import { countStatus } from './count.js';
import type { MastodonRules } from './rules.js';

const MAX_IMAGES = 4;

export function compose(content: Content, link: string | null, rules: MastodonRules): CopyPart[] {
  const fits = (text: string): boolean => countStatus(text, rules) <= rules.maxCharacters;
  const images = content.images
    .slice(0, Math.min(MAX_IMAGES, rules.maxImages))
    .map((image) => ({ ...image, alt: fitAlt(image.alt, rules.maxAltLength) }));
  let text = textOf(fitContent(content, link, { writeLink, fits })).trim();
  // A body of markup alone leaves no words, and a server refuses an empty status.
  if (!text && images.length === 0) text = link && fits(link) ? link : '…';
  return [{ text, count: countStatus(text, rules), limit: rules.maxCharacters, images }];
}

/** A status is plain text, so a labelled link is written out after its label. */
function writeLink({ text: label, url }: LinkSpan): Span[] {
  const address: Span = { kind: 'link', text: url.replace(/\s/g, encodeURIComponent), url };
  const bare = (text: string): string => text.replace(/^https?:\/\/(www\.)?|\/$/gi, '');
  return bare(label) === bare(url) ? [address] : [plain(`${label} (`), address, plain(')')];
}

function fitAlt(alt: string, limit: number): string {
  // Servers count code points, and a form sends each line break as two.
  const lengthOf = (text: string): number => [...text.replace(/\r\n?|\n/g, '\r\n')].length;
  if (lengthOf(alt) <= limit) return alt;
  let kept = '';
  let room = limit - 1;
  for (const grapheme of graphemes(alt)) {
    room -= lengthOf(grapheme);
    if (room < 0) break;
    kept += grapheme;
  }
  return `${kept.trimEnd()}…`;
}
