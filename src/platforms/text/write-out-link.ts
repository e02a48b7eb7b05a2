import { type LinkSpan, plain, type Span } from '../../markdown/plain-text/span.js';

/** For a platform whose messages are plain text: a labelled link is written out after its label. */
export function writeOutLink({ text: label, url }: LinkSpan): Span[] {
  const address: Span = { kind: 'link', text: url.replace(/\s/g, encodeURIComponent), url };
  const bare = (text: string): string => text.replace(/^https?:\/\/(www\.)?|\/$/gi, '');
  return bare(label) === bare(url) ? [address] : [plain(`${label} (`), address, plain(')')];
}
