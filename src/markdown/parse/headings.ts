import type { Token } from 'markdown-it';

/** The body's top headings become `h2`, under the page's title. Each gets the id that GitHub gives it. */
export function markHeadings(tokens: Token[]): void {
  const levelOf = ({ tag }: Token): number => Number(tag[1]);
  const top = tokens.reduce((min, each) => (each.type === 'heading_open' ? Math.min(min, levelOf(each)) : min), 6);
  const taken = new Map<string, number>();
  tokens.forEach((open, index) => {
    if (open.type !== 'heading_open') return;
    open.tag = `h${Math.min(6, levelOf(open) - top + 2)}`;
    open.attrSet('id', freeId(tokens[index + 1]?.children ?? [], taken));
    open.attrSet('data-anchor', '');
  });
}

/** `taken` remembers the last number tried for each id, so that many equal headings take linear time. */
function freeId(words: Token[], taken: Map<string, number>): string {
  const text = words.map(({ type, content }) => (/^(text|code_inline|math)$/.test(type) ? content : '')).join('');
  const base =
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}\s_-]/gu, '')
      .trim()
      .replace(/\s/g, '-') || 'section';
  let id = base;
  let count = taken.get(base) ?? 0;
  while (taken.has(id) || /^fn(ref)?\d+$/.test(id)) id = `${base}-${++count}`;
  taken.set(id, 0).set(base, count);
  return id;
}
