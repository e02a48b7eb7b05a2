import MarkdownIt from 'markdown-it';
import sanitizeHtml from 'sanitize-html';

const TAGS = [...sanitizeHtml.defaults.allowedTags, 'img', 'del', 'ins', 'details', 'summary'].filter(
  (name) => name !== 'main',
);
const VOID_TAGS = ['br', 'hr', 'img', 'wbr', 'col'];

/**
 * Escapes what only looks like markup, such as `Vec<String>` or `a<b and c>d`, and tags that are not allowed.
 * The sanitiser would drop them, and the reader would lose words.
 */
function escapeStrayTags(html: string, source: string): string {
  return html.replace(/<!--[\s\S]*?-->|<(?:\/?([a-z][a-z\d]*)(?=[\s/>]))?/gi, (match, name?: string) => {
    if (match.startsWith('<!--')) return '';
    const known = name && TAGS.includes(name.toLowerCase());
    const isMarkup = known && (VOID_TAGS.includes(name.toLowerCase()) || source.includes(`</${name}>`));
    return isMarkup ? match : `&lt;${match.slice(1)}`;
  });
}

function createParser(breaks: boolean): InstanceType<typeof MarkdownIt> {
  const parser = new MarkdownIt({ html: true, linkify: true, breaks });
  // Otherwise file names such as README.md become links.
  parser.linkify.set({ fuzzyLink: false });
  parser.renderer.rules.html_inline = (tokens, index, _options, env) =>
    escapeStrayTags(tokens[index]?.content ?? '', String(env?.source));
  parser.renderer.rules.html_block = (tokens, index, _options, env) => {
    const html = escapeStrayTags(tokens[index]?.content ?? '', String(env?.source));
    return html.trimStart().startsWith('&lt;') ? `<p>${html.trim()}</p>\n` : html;
  };
  return parser;
}

const articleParser = createParser(false);
const noteParser = createParser(true);

export interface Rendering {
  readonly breaks: boolean;
  readonly url: string;
  /** The stored image that a `src` names, if any. */
  attachment?(src: string): { src: string; width: number; height: number } | undefined;
}

/** Safe HTML. Links are made absolute from `url`, so they mean the same on the index and in a feed. */
export function renderMarkdown(source: string, { breaks, url, attachment }: Rendering): string {
  const absolute =
    (name: string, extra: sanitizeHtml.Attributes = {}): sanitizeHtml.Transformer =>
    (tagName, attributes) => {
      const value = attributes[name];
      const resolved = value && URL.canParse(value, url) ? { [name]: new URL(value, url).href } : {};
      return { tagName, attribs: { ...attributes, ...resolved, ...extra } };
    };
  const image: sanitizeHtml.Transformer = (tagName, attributes) => {
    const stored = attachment?.(attributes.src ?? '');
    if (!stored) return absolute('src', { loading: 'lazy' })(tagName, attributes);
    const size =
      attributes.width || attributes.height ? undefined : { width: `${stored.width}`, height: `${stored.height}` };
    return { tagName, attribs: { ...attributes, src: stored.src, ...size, loading: 'lazy' } };
  };
  return sanitizeHtml((breaks ? noteParser : articleParser).render(source, { source }), {
    allowedTags: TAGS,
    allowedAttributes: {
      '*': ['title', 'lang', 'dir'],
      a: ['href'],
      img: ['src', 'alt', 'width', 'height', 'loading'],
      ol: ['start'],
      td: ['colspan', 'rowspan', 'style'],
      th: ['colspan', 'rowspan', 'style'],
      details: ['open'],
    },
    allowedClasses: { code: ['language-*'] },
    allowedStyles: { '*': { 'text-align': [/^(left|right|center)$/] } },
    transformTags: { a: absolute('href'), img: image },
  });
}

const ENTITIES: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&amp;': '&' };

/** The words of sanitised HTML, on one line. */
export function plainText(html: string): string {
  return html
    .replace(/<[^>]*>/g, '')
    .replace(/&(lt|gt|quot|amp);/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(/\s+/g, ' ')
    .trim();
}
