import { Parser } from 'htmlparser2';

/** What a page says about itself. Each text is plain and on one line, or '' when the page has none. */
export interface PageTags {
  readonly title: string;
  readonly description: string;
  /** An absolute http or https address. */
  readonly imageUrl: string | null;
}

const IMAGE_TAGS = ['og:image', 'og:image:secure_url', 'og:image:url', 'twitter:image', 'twitter:image:src'];
const MAX_TITLE = 300;
const MAX_DESCRIPTION = 1000;
// The parser's time for each tag grows with the depth, so reading stops at a page that never closes its tags.
const MAX_DEPTH = 500;
const GRAPHEMES = new Intl.Segmenter('en');

/** Prefers Open Graph, then Twitter's tags, then HTML's own. `url` is the page's address after redirects. */
export function readPageTags(html: string, url: string): PageTags {
  const { meta, title, base } = scan(html);
  const first = (...names: string[]): string | undefined => names.map((name) => meta.get(name)).find(Boolean);
  const baseUrl = webAddress(base, url) ?? url;
  return {
    title: oneLine(first('og:title', 'twitter:title') ?? title, MAX_TITLE),
    description: oneLine(first('og:description', 'twitter:description', 'description') ?? '', MAX_DESCRIPTION),
    imageUrl: IMAGE_TAGS.map((name) => webAddress(meta.get(name), baseUrl)).find(Boolean) ?? null,
  };
}

/** Reads past the head, since some sites write these tags into the body. The first tag of each name counts. */
function scan(html: string): { meta: Map<string, string>; title: string; base: string | undefined } {
  const meta = new Map<string, string>();
  const open: string[] = [];
  let title = '';
  let base: string | undefined;
  let isInTitle = false;
  const parser: Parser = new Parser({
    onopentag(tag, { property = '', name = '', content = '', href }) {
      if (open.push(tag) > MAX_DEPTH) parser.pause();
      isInTitle = tag === 'title' && !title.trim() && !open.includes('svg');
      if (tag === 'base') base ??= href;
      if (tag !== 'meta' || !content.trim()) return;
      for (const key of `${property} ${name}`.toLowerCase().split(/\s+/, 10)) {
        if (!meta.has(key)) meta.set(key, content.trim());
      }
    },
    ontext(text) {
      if (isInTitle) title += text;
    },
    onclosetag() {
      open.pop();
      isInTitle = false;
    },
  });
  parser.end(html);
  return { meta, title, base };
}

function webAddress(address: string | undefined, base: string): string | null {
  const url = address && URL.canParse(address, base) ? new URL(address, base) : null;
  return url && /^https?:$/.test(url.protocol) ? url.href : null;
}

/** Many sites escape these texts twice. */
function unescapedAgain(text: string): string {
  return text.replace(/&#?\w+;/g, (entity) => {
    let decoded = '';
    new Parser({ ontext: (piece) => (decoded += piece) }).end(entity);
    return decoded;
  });
}

/** Drops what Postgres cannot store, and what could steer a terminal or reorder the words around it. */
function oneLine(given: string, most: number): string {
  const text = unescapedAgain(given.trim().slice(0, most * 10))
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/[\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu, '')
    .trim();
  if (text.length <= most) return text;
  const end = GRAPHEMES.segment(text.slice(0, most * 2)).containing(most - 1)?.index;
  return `${text.slice(0, end).trimEnd()}…`;
}
