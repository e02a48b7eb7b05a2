import { plain } from '../../../markdown/plain-text/span.js';
import type { Mark } from '../../../platforms/bluesky/compose.js';
import { syntax as mastodon } from '../../../platforms/mastodon/syntax.js';
import { detectSpans, type Span } from '../../../platforms/shared-text/index.js';
import { syntax as threads } from '../../../platforms/threads/syntax.js';
import type { CopyPart } from '../../../posts/model/copy.js';

const SHOWN_URL_CHARACTERS = 30;

/**
 * Splits a part into plain text and links, as its network will. Links come from the part's marks, or else from where
 * the server will detect them.
 */
export function spansOf(part: CopyPart & { marks?: readonly Mark[] }): Span[] {
  const { text, marks } = part;
  if (!marks)
    return detectSpans([plain(text)], 'imageUrls' in part ? threads : mastodon).map((span) =>
      span.kind === 'link' ? { ...span, text: shown(span.url) } : span,
    );
  const bytes = Buffer.from(text);
  const spans: Span[] = [];
  let position = 0;
  for (const { kind, value, byteStart, byteEnd } of marks) {
    const live = bytes.toString('utf8', byteStart, byteEnd);
    spans.push(plain(bytes.toString('utf8', position, byteStart)));
    spans.push(kind === 'link' ? { kind, text: live, url: value } : { kind, text: live });
    position = byteEnd;
  }
  return [...spans, plain(bytes.toString('utf8', position))];
}

/** Shortens an address in the way that Mastodon displays it. */
function shown(url: string): string {
  const characters = [...url.replace(/^https?:\/\/(www\.)?/i, '')];
  return characters.slice(0, SHOWN_URL_CHARACTERS).join('') + (characters.length > SHOWN_URL_CHARACTERS ? '…' : '');
}
