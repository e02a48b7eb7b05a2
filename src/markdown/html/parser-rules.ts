import { createRequire } from 'node:module';
import type { MarkdownIt, StateCore, Token } from 'markdown-it';

/** The body's top headings become `h2`, under the page's title. Each has a link, with the id that GitHub gives it. */
export function headings(parser: MarkdownIt): void {
  parser.core.ruler.push('headings', (state) => {
    const { tokens } = state;
    const levelOf = ({ tag }: Token): number => Number(tag[1]);
    const top = tokens.reduce((min, each) => (each.type === 'heading_open' ? Math.min(min, levelOf(each)) : min), 6);
    const taken = new Set<string>();
    tokens.forEach((open, index) => {
      if (open.type !== 'heading_open') return;
      const { children } = tokens[index + 1] as Token;
      open.tag = `h${Math.min(6, levelOf(open) - top + 2)}`;
      (tokens[index + 2] as Token).tag = open.tag;
      const id = freeId(children ?? [], taken);
      open.attrSet('id', id);
      children?.push(markup(state, `<a href="#${id}" class="anchor" aria-label="Link to this section"></a>`));
    });
  });
  parser.renderer.rules.markup = (tokens, index) => tokens[index]?.content ?? '';
}

function freeId(words: Token[], taken: Set<string>): string {
  const text = words.map(({ type, content }) => (type === 'text' || type === 'code_inline' ? content : '')).join('');
  const base =
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}\s_-]/gu, '')
      .trim()
      .replace(/\s/g, '-') || 'section';
  let id = base;
  for (let count = 1; taken.has(id) || /^fn(ref)?\d+$/.test(id); count++) id = `${base}-${count}`;
  taken.add(id);
  return id;
}

export function taskLists(parser: MarkdownIt): void {
  parser.core.ruler.push('task-lists', (state) => {
    state.tokens.forEach((item, index) => {
      const inline = item.type === 'list_item_open' ? state.tokens[index + 2] : undefined;
      const first = inline?.children?.[0];
      if (!inline || first?.type !== 'text' || !/^\[[ x]\] /i.test(inline.content) || first.content[0] !== '[') return;
      const status = first.content[1] === ' ' ? 'aria-label="To do"' : 'checked aria-label="Done"';
      first.content = first.content.slice('[x]'.length);
      inline.children?.unshift(markup(state, `<input type="checkbox" disabled ${status} />`));
      item.attrSet('class', 'task');
    });
  });
}

export function footnotes(parser: MarkdownIt): void {
  parser.use(createRequire(import.meta.url)('markdown-it-footnote'));
  const { rules } = parser.renderer;
  const numberOf = (token?: Token): number => Number(token?.meta?.id) + 1;
  const mention = (token?: Token): string =>
    `fnref${numberOf(token)}${token?.meta?.subId ? `:${token.meta.subId}` : ''}`;
  rules.footnote_ref = (tokens, index) => {
    const number = numberOf(tokens[index]);
    const link = `<a href="#fn${number}" id="${mention(tokens[index])}" aria-label="Footnote ${number}">${number}</a>`;
    return `<sup class="footnote-ref">${link}</sup>`;
  };
  rules.footnote_block_open = () => '<section class="footnotes">\n<ol>\n';
  rules.footnote_open = (tokens, index) => `<li id="fn${numberOf(tokens[index])}">`;
  rules.footnote_anchor = (tokens, index) =>
    ` <a href="#${mention(tokens[index])}" class="footnote-backref" aria-label="Back to the text">↩\uFE0E</a>`;
}

/** Markup of our own, which unlike raw HTML does not call for the sanitiser. */
function markup(state: StateCore, html: string): Token {
  const token = new state.Token('markup', '', 0);
  token.content = html;
  return token;
}
