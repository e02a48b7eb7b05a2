import { type LinkSpan, literal, type Span } from '../../markdown/plain-text/span.js';

/** For a platform whose messages are plain text: a labelled link is written out after its label. */
export function writeOutLink({ text: label, url }: LinkSpan): Span[] {
  const address: Span = { kind: 'link', text: findable(url), url };
  const bare = (text: string): string => text.replace(/^https?:\/\/(www\.)?|\/$/gi, '');
  return bare(label) === bare(url) ? [address] : [literal(`${label} (`), address, literal(')')];
}

/** Escapes the characters at which a server would end the address too early. */
function findable(url: string): string {
  const percent = (sign: string): string => Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&');
  const isBalanced = !/[()]/.test(url.replace(/\([^()]+\)/g, ''));
  return url
    .replace(isBalanced ? /[\s<>]/g : /[\s<>()]/g, percent)
    .replace(/[!*"';:,.$[\]~|@]$/, (sign) => (/\/\/[^/?#]*[/?#]/.test(url) ? percent(sign) : sign));
}
