import { abstractText } from '../../markdown/abstract.js';
import { leadingText } from '../../markdown/leading-text.js';
import { readText } from '../../markdown/read.js';
import { openingIn } from '../../markdown/words.js';
import type { Media } from '../../media/image.js';
import { type Content, cardOf } from '../../posts/model/content.js';
import { type Span, shorten, wellFormed } from '../shared-text/index.js';

export interface Card {
  readonly url: string;
  readonly title: string;
  readonly description: string;
  readonly image: Media | null;
}

const OPENING_GRAPHEMES = 200;
const READ_LENGTH = 20_000;

const oneLine = (text: string): string => abstractText(wellFormed(text)).replace(/\s+/g, ' ').trim();

export function articleCard(content: Content, url: string): Card {
  const { title, images, attachments, contentWarning } = content;
  return {
    url,
    title: shorten(wellFormed(title.trim()), 500, 5000) || url,
    description: shorten(descriptionOf(content), 3000, 30_000),
    // A card's picture cannot be hidden behind a content warning, so it is left out.
    image: contentWarning ? null : (images[0] ?? attachments[0] ?? null),
  };
}

/** A note's stored card, for the part that holds its link, or else for the first. */
export function noteCard(content: Content, parts: readonly (readonly Span[])[]): { card: Card; index: number } | null {
  const card = cardOf(content);
  if (!card) return null;
  const isItsLink = (span: Span): boolean => span.kind === 'link' && new URL(span.url).href === card.url;
  const index = parts.findIndex((spans) => spans.some(isItsLink));
  return { card: content.contentWarning ? { ...card, image: null } : card, index: Math.max(index, 0) };
}

/** The abstract is the copy's text unless the author has worded it, and is never shown twice. */
function descriptionOf({ abstract, body, wording, contentWarning }: Content): string {
  const summary = oneLine(abstract);
  const text = wording.bluesky ? oneLine(wording.bluesky) : summary;
  if (summary && !text.includes(summary)) return summary;
  if (contentWarning) return '';
  const { tree } = readText(wellFormed(leadingText(body, READ_LENGTH)), { breaks: false });
  const words = openingIn(tree, summary.length + OPENING_GRAPHEMES / 2);
  // Many abstracts are the article's first sentences, whole or cut short.
  const repeated = summary.replace(/(…|\.{3})$/, '');
  if (!repeated || !words.startsWith(repeated)) return shorten(words, OPENING_GRAPHEMES);
  const rest = words.slice(repeated.length);
  // The words after it can stand alone only where it ends a sentence.
  return /\p{Sentence_Terminal}["'”’)]?$/u.test(repeated) ? shorten(rest.trim(), OPENING_GRAPHEMES) : '';
}
