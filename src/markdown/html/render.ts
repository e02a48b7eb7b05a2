import MarkdownIt, { type Env, type MarkdownIt as Parser, type Token } from 'markdown-it';
import { highlight } from './highlight.js';
import { footnotes, headings, taskLists } from './parser-rules.js';
import { escapeStrayTags, sanitise } from './sanitise.js';

/** What an `<img>` needs. `srcset` is empty when the image has one size only. */
interface ImageAttributes {
  readonly src: string;
  readonly srcset: string;
  readonly width: number;
  readonly height: number;
}

/** The width of the built-in theme's column. */
const SIZES = '(min-width: 42rem) 39.5rem, calc(100vw - 2.5rem)';

export interface Rendering {
  readonly breaks: boolean;
  readonly url: string;
  /** The stored image that a `src` names, if any. */
  attachment?(src: string): ImageAttributes | undefined;
}

interface RenderState extends Rendering {
  readonly source: string;
  hasRawHtml: boolean;
}

const contextOf = (env: Env | undefined): RenderState => env?.context as RenderState;

function absolute(address: string, { url }: Rendering): string {
  return address.startsWith('#') || !URL.canParse(address, url) ? address : new URL(address, url).href;
}

function imageAttributes(given: Record<string, string>, rendering: Rendering): Record<string, string> {
  const { srcset: _srcset, sizes: _sizes, src = '', ...rest } = given;
  const stored = rendering.attachment?.(src);
  if (!stored) return { src: src && absolute(src, rendering), alt: '', ...rest, loading: 'lazy' };
  return {
    src: stored.src,
    alt: '',
    ...rest,
    ...(stored.srcset && { srcset: stored.srcset, sizes: SIZES }),
    ...(!rest.width && !rest.height && { width: `${stored.width}`, height: `${stored.height}` }),
    loading: 'lazy',
  };
}

function createParser(breaks: boolean): Parser {
  const parser = new MarkdownIt({ html: true, xhtmlOut: true, linkify: true, breaks, highlight });
  // Otherwise file names such as README.md become links.
  parser.linkify.set({ fuzzyLink: false });
  // What is left needs a scheme, `//` or `@`, and looking for those is much quicker than looking for links.
  const hasLink = parser.linkify.test.bind(parser.linkify);
  parser.linkify.test = (text) => (text.includes(':') || text.includes('@') || text.includes('//')) && hasLink(text);
  parser.use(headings).use(taskLists).use(footnotes);
  const { rules } = parser.renderer;

  // With raw HTML about, the sanitiser rewrites every address, so the rules below leave them alone.
  parser.core.ruler.push('addresses', ({ tokens, env }) => {
    const context = contextOf(env);
    const all: Token[] = [];
    for (const token of tokens) for (const each of token.children ?? [token]) all.push(each);
    context.hasRawHtml = all.some(({ type }) => type === 'html_inline' || type === 'html_block');
    if (!context.hasRawHtml) for (const token of all) rewriteAddress(token, context);
  });
  rules.html_inline = (tokens, index, _options, env) =>
    escapeStrayTags(tokens[index]?.content ?? '', contextOf(env).source);
  rules.html_block = (tokens, index, _options, env) => {
    const html = escapeStrayTags(tokens[index]?.content ?? '', contextOf(env).source);
    return html.trimStart().startsWith('&lt;') ? `<p>${html.trim()}</p>\n` : html;
  };
  // What scrolls sideways must be within reach of the keyboard.
  rules.table_open = () => '<table tabindex="0">\n';
  for (const name of ['fence', 'code_block']) {
    const render = rules[name];
    rules[name] = (...args) => render?.(...args).replace('<pre', '<pre tabindex="0"') ?? '';
  }
  return parser;
}

function rewriteAddress(token: Token, context: RenderState): void {
  if (token.type === 'link_open') token.attrSet('href', absolute(String(token.attrGet('href')), context));
  if (token.type !== 'image') return;
  const given = Object.fromEntries((token.attrs ?? []).map(([name, value]) => [name, String(value)]));
  token.attrs = Object.entries(imageAttributes(given, context));
}

const articleParser = createParser(false);
const noteParser = createParser(true);

/** Safe HTML. Links, but for those within the page, are made absolute from `url`. */
export function renderMarkdown(source: string, rendering: Rendering): string {
  const context: RenderState = { ...rendering, source, hasRawHtml: false };
  const html = (rendering.breaks ? noteParser : articleParser).render(source, { context });
  if (!context.hasRawHtml) return html;
  return sanitise(html, {
    link: (href) => absolute(href, rendering),
    image: (attributes) => imageAttributes(attributes, rendering),
  });
}
