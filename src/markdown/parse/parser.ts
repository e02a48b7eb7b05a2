import { createRequire } from 'node:module';
import MarkdownIt, { type StateInline, type Token } from 'markdown-it';
import cjkFriendly from 'markdown-it-cjk-friendly';
import { MAX_DEPTH, TOO_DEEP, TOO_MANY_ELEMENTS } from './builder.js';
import { mathsRules } from './maths-rules.js';

// A table fills its short rows with empty cells, so a small source can ask for millions of tokens.
const MAX_BLOCK_TOKENS = 700_000;

export class TooMuchMarkup extends Error {}

const parser = new MarkdownIt({ html: true, linkify: true });
// Otherwise file names such as README.md become links.
parser.linkify.set({ fuzzyLink: false });
// What is left needs a scheme, `//` or `@`, and looking for those is much quicker than looking for links.
const hasLink = parser.linkify.test.bind(parser.linkify);
parser.linkify.test = (text) => (text.includes(':') || text.includes('@') || text.includes('//')) && hasLink(text);
parser.use(createRequire(import.meta.url)('markdown-it-footnote'));
parser.use(cjkFriendly).use(mathsRules);
parser.inline.ruler.before('emphasis', 'names', names);
parser.block.ruler.before('table', 'limit', ({ tokens, level }) => {
  // A little deeper, markdown-it would drop the text without a word.
  if (level > MAX_DEPTH + 6) throw new TooMuchMarkup(TOO_DEEP);
  if (tokens.length > MAX_BLOCK_TOKENS) throw new TooMuchMarkup(TOO_MANY_ELEMENTS);
  return false;
});

const NAME = /@[\p{L}\p{N}_.-]{1,64}@[\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)+|[@#]_[\p{L}\p{M}\p{N}_]+/uy;

/** The underscores in `@_ann_@social.test` and `#_draft_` are no emphasis, and such a handle is no email address. */
function names(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if ((src[pos] !== '@' && src[pos] !== '#') || /[a-z\d]/i.test(src[pos - 1] ?? '')) return false;
  NAME.lastIndex = pos;
  const name = NAME.exec(src)?.[0];
  if (!name || !/[\p{L}\p{N}]/u.test(name) || pos + name.length > state.posMax) return false;
  if (!silent) state.push('text_special', '', 0).content = name;
  state.pos += name.length;
  return true;
}

export function parseMarkdown(source: string): { tokens: Token[]; unusedNotes: string[] } {
  const env: { footnotes?: { refs?: Record<string, number> } } = {};
  const tokens = parser.parse(source, env);
  const notes = Object.entries(env.footnotes?.refs ?? {});
  return { tokens, unusedNotes: notes.flatMap(([label, id]) => (id < 0 ? label.slice(1) : [])) };
}

export const unescapeAll: (text: string) => string = parser.utils.unescapeAll;
