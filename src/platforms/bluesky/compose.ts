import type { Content } from '../../posts/content.js';
import type { CopyPart } from '../../posts/copy.js';
import { countGraphemes, fitParts, type LinkSpan, type Span, type TextStyle, textOf } from '../text/index.js';

/** A live stretch of the text, by UTF-8 offsets. `value` is a link's address, a tag, or a handle yet to be resolved. */
export interface Mark {
  readonly kind: 'link' | 'hashtag' | 'mention';
  readonly value: string;
  readonly byteStart: number;
  readonly byteEnd: number;
}

export interface BlueskyPart extends CopyPart {
  readonly marks: readonly Mark[];
}

const MAX_GRAPHEMES = 300;
const MAX_TAG_GRAPHEMES = 64;
const BYTES_PER_GRAPHEME = 10;
const MAX_IMAGES = 4;
const MAX_URL_LENGTH = 8000;
const MAX_LABEL_GRAPHEMES = 200;
const HANDLE = /^@([a-z\d-]+\.)+[a-z][a-z\d-]*$/i;

const style: TextStyle = { writeLink, fits: (text) => isWithin(text, MAX_GRAPHEMES) };

export function compose(content: Content, link: string | null): BlueskyPart[] {
  const [spans = []] = fitParts(content, 'bluesky', link, style);
  const text = textOf(spans);
  const images = content.images.slice(0, MAX_IMAGES);
  return [{ text, count: countGraphemes(text), limit: MAX_GRAPHEMES, images, marks: marksOf(spans) }];
}

function isWithin(text: string, graphemes: number): boolean {
  return Buffer.byteLength(text) <= graphemes * BYTES_PER_GRAPHEME && countGraphemes(text) <= graphemes;
}

function writeLink(link: LinkSpan): Span[] {
  const short = { ...link, text: shortUrl(link.url) };
  if (link.text === link.url) return [short];
  // A link is never cut, so a very long label has to be ordinary text.
  return isWithin(link.text, MAX_LABEL_GRAPHEMES) ? [link] : [{ kind: 'text', text: `${link.text} ` }, short];
}

/** As Bluesky's app writes an address. The server shortens nothing. */
function shortUrl(address: string): string {
  const { host, pathname, search, hash } = new URL(address);
  const rest = `${pathname === '/' ? '' : pathname}${search}${hash}`;
  return host + (rest.length > 15 ? `${rest.slice(0, 13)}...` : rest);
}

function marksOf(spans: readonly Span[]): Mark[] {
  const marks: Mark[] = [];
  let byteStart = 0;
  for (const span of spans) {
    const byteEnd = byteStart + Buffer.byteLength(span.text);
    const value = markValue(span);
    if (value && span.kind !== 'text') marks.push({ kind: span.kind, value, byteStart, byteEnd });
    byteStart = byteEnd;
  }
  return marks;
}

/** Undefined for what the server would refuse, along with the whole post. */
function markValue(span: Span): string | undefined {
  if (span.kind === 'link') {
    const uri = /^https?:\/\/\w[!-~]*$/.test(span.url) ? span.url : new URL(span.url).href.replaceAll(' ', '%20');
    return uri.length <= MAX_URL_LENGTH ? uri : undefined;
  }
  const name = span.text.slice(1);
  if (span.kind === 'mention') return HANDLE.test(span.text) ? name.toLowerCase() : undefined;
  return span.kind === 'hashtag' && isWithin(name, MAX_TAG_GRAPHEMES) ? name : undefined;
}
