import sanitizeHtml from 'sanitize-html';
import { absolute } from '../fields.js';
import { withoutHidden } from './hidden.js';

export interface Addresses {
  /** What relative addresses are relative to. */
  readonly base?: string | undefined;
  /** The `src` to write for an image's absolute address. */
  image?(url: string): string;
}

const DROPPED = ['span', 'main', 'wbr', 'time', 'data'];
const TAGS = [...sanitizeHtml.defaults.allowedTags, 'img', 'del', 'ins', 'details', 'summary'].filter(
  (name) => !DROPPED.includes(name),
);

/** Only what the site can show, with absolute addresses. A player becomes a link to what it played. */
export function cleanHtml(html: string, { base, image = (url) => url }: Addresses): string {
  const player: sanitizeHtml.Transformer = (_name, { src, data, title }): sanitizeHtml.Tag => {
    const href = src || data ? absolute(src || data || '', base) : '';
    return href ? { tagName: 'a', attribs: { href }, text: title || href } : { tagName: 'span', attribs: {} };
  };
  return sanitizeHtml(withoutHidden(html), {
    allowedTags: TAGS,
    allowedAttributes: {
      a: ['href', 'title', 'class'],
      img: ['src', 'alt', 'title'],
      ol: ['start'],
      pre: ['class', 'lang'],
      code: ['class'],
      td: ['colspan', 'rowspan', 'align'],
      th: ['colspan', 'rowspan', 'align'],
    },
    nonTextTags: ['script', 'style', 'textarea', 'option', 'title', 'noscript'],
    transformTags: {
      a: (tagName, { href, ...rest }) => ({
        tagName,
        attribs: href ? { ...rest, href: href.startsWith('#') ? href : absolute(href, base) } : {},
      }),
      img: (tagName, attribs) => {
        // Lazy loaders keep a placeholder in `src`.
        const src = attribs['data-lazy-src'] || attribs['data-src'] || attribs.src;
        const isTracker = attribs.width === '1' && attribs.height === '1';
        if (!src || isTracker) return { tagName: 'span', attribs: {} };
        return { tagName, attribs: { ...attribs, src: image(absolute(src, base)) } };
      },
      ...Object.fromEntries(['iframe', 'video', 'audio', 'source', 'embed', 'object'].map((name) => [name, player])),
      strike: 'del',
      tt: 'code',
      center: 'div',
    },
  });
}
