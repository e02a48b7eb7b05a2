import { Parser } from 'htmlparser2';
import { withoutHidden } from '../archive/sources/html/hidden.js';
import { escapeHtml } from '../markdown/html/entities.js';
import type { PhotoUrl } from '../posts/model/content.js';

/** The images beside and in `given`, each once and by its absolute address, and the HTML without them. */
export function takeImages(
  given: string,
  base: string,
  beside: readonly { readonly url: string; readonly alt?: string }[],
): { html: string; images: PhotoUrl[] } {
  const alts = new Map<string, string>();
  const add = (address: string | undefined, alt = ''): void => {
    const url = address && URL.canParse(address, base) ? new URL(address, base) : null;
    if (url && /^https?:$/.test(url.protocol) && !alts.get(url.href)) alts.set(url.href, alt);
  };
  for (const { url, alt } of beside) add(url, alt);

  const source = withoutHidden(given);
  let html = '';
  let copied = 0;
  const parser: Parser = new Parser({
    onopentag(name, attributes) {
      if (name !== 'img') return;
      const { src, srcset, alt = '', width, height } = attributes;
      const isEmoji = /\b(wp-smiley|emoji|emojione)\b/.test(attributes.class ?? '');
      html += source.slice(copied, parser.startIndex) + (isEmoji ? escapeHtml(alt) : '');
      copied = parser.endIndex + 1;
      if (isEmoji || (width === '1' && height === '1')) return;
      // Lazy loaders keep a placeholder in `src`.
      add(attributes['data-lazy-src'] || attributes['data-src'] || src || srcset?.trim().split(/,?\s+/)[0], alt);
    },
  });
  parser.end(source);
  return { html: html + source.slice(copied), images: [...alts].map(([url, alt]) => ({ url, alt })) };
}
