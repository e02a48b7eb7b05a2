import type { Token } from 'markdown-it';
import { toMathml } from '../mathml.js';
import type { TreeBuilder } from './builder.js';
import { markHeadings } from './headings.js';
import { unescapeAll } from './parser.js';
import { RawHtml } from './raw-html.js';
import { sample } from './warnings.js';

/** Adds markdown-it's tokens to the tree, with the line ends that its own renderer would write. */
export function addTokens(tokens: Token[], builder: TreeBuilder, breaks: boolean): void {
  markHeadings(tokens);
  const html = new RawHtml(tokens, builder);

  function add(token: Token, index: number, list: Token[]): void {
    const { type, content } = token;
    if (type === 'list_item_open') markTask(token, list[index + 2]);
    if (type === 'text') html.text(content);
    else if (type === 'inline') token.children?.forEach(add);
    else if (type === 'softbreak' || type === 'hardbreak') {
      if (breaks || type === 'hardbreak') builder.add({ tag: 'br' });
      builder.text('\n');
    } else if (type === 'code_inline') builder.add({ tag: 'code', children: [content] });
    else if (type === 'fence' || type === 'code_block') addCode(token, builder);
    else if (type === 'math') addMaths(content, token.info === 'block', token.block, builder);
    else if (type === 'image') builder.add({ tag: 'img', attrs: { ...attrsOf(token), alt: altOf(token) } });
    else if (type === 'html_block' || type === 'html_inline') html.add(token);
    else if (type === 'task') builder.add({ tag: 'input', attrs: attrsOf(token) });
    else if (type.startsWith('footnote_')) addFootnotePart(token, builder);
    else if (!token.hidden) addTag(token, list[index - 1], list[index + 1], builder);
  }
  tokens.forEach(add);
}

function addTag(token: Token, before: Token | undefined, after: Token | undefined, builder: TreeBuilder): void {
  const { tag, nesting, block } = token;
  if (block && nesting !== -1 && before?.hidden) builder.text('\n');
  if (nesting === 1) builder.open(tag, token.info === 'auto' ? { ...attrsOf(token), 'data-bare': '' } : attrsOf(token));
  else if (nesting === -1) builder.close();
  else builder.add({ tag });
  const staysOnLine =
    nesting === 1 && after && (after.type === 'inline' || after.hidden || (after.nesting === -1 && after.tag === tag));
  if (block && !staysOnLine) builder.text('\n');
}

function attrsOf({ attrs }: Token): Record<string, string> | undefined {
  if (!attrs) return undefined;
  const named: Record<string, string> = {};
  for (const [name, value] of attrs) named[name] = String(value);
  return named;
}

function altOf({ type, children, content }: Token): string {
  if (type === 'image') return (children ?? []).map(altOf).join('');
  if (type === 'html_inline' && content.startsWith('<!--')) return '';
  return type.endsWith('break') ? '\n' : content;
}

function addCode({ info, content }: Token, builder: TreeBuilder): void {
  const [language] = unescapeAll(info).trim().split(/\s/, 1);
  if (language === 'math' && content.trim()) addMaths(content.trim(), true, true, builder);
  else {
    const code = { tag: 'code', ...(language && { attrs: { class: `language-${language}` } }), children: [content] };
    builder.add({ tag: 'pre', children: [code] });
    builder.text('\n');
  }
}

function addMaths(tex: string, standsApart: boolean, isBlock: boolean, builder: TreeBuilder): void {
  if (builder.isHiding) return;
  const made = builder.isFull ? { fault: 'the page is too large' } : toMathml(tex, standsApart);
  if (isBlock) builder.open('p');
  if ('mathml' in made) {
    builder.spend(made.mathml.length);
    builder.add({ tag: 'math', ...(standsApart && { attrs: { display: 'block' } }), children: [tex] });
  } else {
    builder.warnings.add(`The formula ${sample(tex)} shows as its source: ${sample(made.fault)}.`);
    builder.add({ tag: 'code', children: [standsApart ? `$$${tex}$$` : `$${tex}$`] });
  }
  if (!isBlock) return;
  builder.close();
  builder.text('\n');
}

function markTask(item: Token, inline: Token | undefined): void {
  const first = inline?.children?.[0];
  if (!inline || first?.type !== 'text' || !/^\[[ x]\] /i.test(inline.content) || first.content[0] !== '[') return;
  const status = first.content[1] === ' ' ? { 'aria-label': 'To do' } : { checked: '', 'aria-label': 'Done' };
  const attrs = Object.entries({ type: 'checkbox', disabled: '', ...status });
  first.content = first.content.slice('[x]'.length);
  inline.children?.unshift({ type: 'task', attrs } as Token);
  item.attrSet('class', 'task');
}

function addFootnotePart({ type, meta }: Token, builder: TreeBuilder): void {
  const number = Number(meta?.id) + 1;
  const mention = `fnref${number}${meta?.subId ? `:${meta.subId}` : ''}`;
  if (type === 'footnote_ref') {
    const attrs = { href: `#fn${number}`, id: mention, 'aria-label': `Footnote ${number}` };
    builder.add({
      tag: 'sup',
      attrs: { class: 'footnote-ref' },
      children: [{ tag: 'a', attrs, children: [`${number}`] }],
    });
  } else if (type === 'footnote_anchor') {
    const attrs = { href: `#${mention}`, class: 'footnote-backref', 'aria-label': 'Back to the text' };
    builder.text(' ');
    builder.add({ tag: 'a', attrs, children: ['↩\uFE0E'] });
  } else if (type === 'footnote_open') builder.open('li', { id: `fn${number}` });
  else if (type === 'footnote_block_open') {
    builder.open('section', { class: 'footnotes' });
    builder.text('\n');
    builder.open('ol');
    builder.text('\n');
  } else {
    // The end of the notes closes both their list and their section.
    for (let count = type === 'footnote_block_close' ? 2 : 1; count > 0; count--) {
      builder.close();
      builder.text('\n');
    }
  }
}
