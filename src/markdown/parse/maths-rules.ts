import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it';

// As in Pandoc, no space stands just inside a single dollar, and no digit follows it. That leaves prices as text.
const DOLLAR = /(?<![A-Za-z\d$])\$(?![\s),.;:/])((?:[^$\\`]|\\[\s\S]){1,2000}?)(?<![\s(])\$(?![A-Za-z\d${])/y;
const DOLLARS = /(?<!\$)\$\$(?![),.;:/])((?:[^$\\`]|\\[\s\S]){1,10000}?)\$\$(?![\d$])/y;
const BRACKETS = /\\\(((?:[^\\`]|\\[^()]){1,2000})\\\)|\\\[((?:[^\\`]|\\[^[\]]){1,2000})\\\]/y;
// `\(` and `\[` are also how Markdown escapes brackets, so they need something that only TeX would hold.
const TEX = /\\[a-zA-Z]{2}|\w\^[\w{]|_\{/;

/** Maths between `$`, `$$`, `\(` or `\[` becomes a `math` token. Its `info` is `block` when it stands apart. */
export function mathsRules(parser: MarkdownIt): void {
  parser.inline.ruler.before('escape', 'math', inline);
  parser.block.ruler.before('fence', 'math', block, { alt: ['paragraph', 'reference', 'blockquote', 'list'] });
}

function inline(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if (src[pos] !== '$' && src[pos] !== '\\') return false;
  const pattern = src[pos] === '\\' ? BRACKETS : src[pos + 1] === '$' ? DOLLARS : DOLLAR;
  pattern.lastIndex = pos;
  const match = pattern.exec(src);
  const tex = (match?.[1] ?? match?.[2])?.trim();
  if (!match || !tex || pos + match[0].length > state.posMax || (pattern === BRACKETS && !TEX.test(tex))) return false;
  // In "$5 here and 6$ there", a number is followed by words.
  if (pattern === DOLLAR && /^[\d.,]+\w?\s+\p{L}{2}|\]\(|:\/\//u.test(tex)) return false;
  const info = pattern === DOLLARS || match[2] ? 'block' : '';
  if (!silent) Object.assign(state.push('math', 'math', 0), { content: tex, info });
  state.pos += match[0].length;
  return true;
}

/** It is a block rule so that a line of the formula that starts with `-` or `=` makes no list or heading. */
function block(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const startOf = (line: number): number => (state.bMarks[line] as number) + (state.tShift[line] as number);
  const first = state.src[startOf(start)];
  if ((first !== '$' && first !== '\\') || (state.sCount[start] as number) - state.blkIndent >= 4) return false;
  const textOf = (line: number): string => state.src.slice(startOf(line), state.eMarks[line]).trimEnd();
  const opener = textOf(start).slice(0, 2);
  if (opener !== '$$' && textOf(start) !== '\\[') return false;
  const closer = opener === '$$' ? '$$' : '\\]';
  const lines: string[] = [];
  for (let line = start; line < end; line++) {
    const text = textOf(line).slice(line === start ? 2 : 0);
    if (line > start && (!text || (state.sCount[line] as number) < state.blkIndent)) return false;
    lines.push(text);
    if (!text.includes(closer) && !text.startsWith(opener)) continue;
    const tex = lines.join('\n').slice(0, -2).trim();
    if (!text.endsWith(closer) || text.indexOf(closer) !== text.length - 2 || !tex) return false;
    if (silent) return true;
    Object.assign(state.push('math', 'math', 0), { content: tex, info: 'block', map: [start, line + 1] });
    state.line = line + 1;
    return true;
  }
  return false;
}
