import { createRequire } from 'node:module';
import type SanitizeHtml from 'sanitize-html';

const VOID_TAGS = ['br', 'hr', 'img', 'wbr', 'col'];
const EXTRA_TAGS = ['img', 'del', 'ins', 'details', 'summary'];

let loaded: { clean: typeof SanitizeHtml; tags: string[] } | undefined;

/** Most posts hold no raw HTML, and never pay for the sanitiser. */
function sanitiser(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const clean = createRequire(import.meta.url)('sanitize-html') as typeof SanitizeHtml;
  loaded = { clean, tags: [...clean.defaults.allowedTags, ...EXTRA_TAGS].filter((name) => name !== 'main') };
  return loaded;
}

/**
 * Escapes what only looks like markup, such as `Vec<String>` or `a<b and c>d`, and tags that are not allowed.
 * The sanitiser would drop them, and the reader would lose words.
 */
export function escapeStrayTags(html: string, source: string): string {
  return html.replace(/<!--[\s\S]*?-->|<(?:\/?([a-z][a-z\d]*)(?=[\s/>]))?/gi, (match, name?: string) => {
    if (match.startsWith('<!--')) return '';
    const known = name && sanitiser().tags.includes(name.toLowerCase());
    const isMarkup = known && (VOID_TAGS.includes(name.toLowerCase()) || source.includes(`</${name}>`));
    return isMarkup ? match : `&lt;${match.slice(1)}`;
  });
}

type Attributes = Record<string, string>;

export interface Rewrites {
  link(href: string): string;
  image(attributes: Attributes): Attributes;
}

/** Keeps harmless markup, and what the Markdown renderer itself writes. */
export function sanitise(html: string, { link, image }: Rewrites): string {
  const { clean, tags } = sanitiser();
  const cell = ['colspan', 'rowspan', 'scope', 'style'];
  return clean(html, {
    allowedTags: [...tags, 'input'],
    allowedAttributes: {
      '*': ['id', 'title', 'lang', 'dir'],
      a: ['href', 'name', 'aria-label'],
      img: ['src', 'srcset', 'sizes', 'alt', 'width', 'height', 'loading'],
      input: ['type', 'disabled', 'checked', 'aria-label'],
      ol: ['start'],
      td: cell,
      th: cell,
      details: ['open'],
      time: ['datetime'],
      section: ['aria-label'],
      pre: [{ name: 'tabindex', values: ['0'] }],
      table: [{ name: 'tabindex', values: ['0'] }],
    },
    allowedClasses: {
      code: ['language-*'],
      span: ['hljs-*', 'language-*', /^[a-z]+_+$/],
      a: ['anchor', 'footnote-backref'],
      sup: ['footnote-ref'],
      section: ['footnotes'],
      li: ['task'],
    },
    allowedStyles: { '*': { 'text-align': [/^(left|right|center)$/] } },
    transformTags: {
      a: (tagName, attribs) => ({
        tagName,
        attribs: attribs.href ? { ...attribs, href: link(attribs.href) } : attribs,
      }),
      img: (tagName, attribs) => ({ tagName, attribs: image(attribs) }),
      input: clean.simpleTransform('input', { type: 'checkbox', disabled: '' }),
    },
  });
}
