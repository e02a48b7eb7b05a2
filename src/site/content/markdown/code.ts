import { harmless, JOINER, type Writing } from './dialect.js';
import { htmlText } from './escape.js';

const LIQUID = /\{[{%]/;

/**
 * Hugo reads shortcodes and its summary divider even in code. A whole shortcode has an escape, which Hugo takes out
 * again. Half of one and the divider have none.
 */
function forHugo(code: string, { warnings }: Writing): string {
  const lastEnd = { '<': code.lastIndexOf('>}}'), '%': code.lastIndexOf('%}}') };
  const brokenUp = (mark: string): string => {
    warnings.add(`Hugo cannot show "${mark}" in code, so the page has an invisible character (U+2060) within it.`);
    return `${mark.slice(0, 2)}${JOINER}${mark.slice(2)}`;
  };
  let written = '';
  let done = 0;
  for (const { 0: mark, index } of code.matchAll(/\{\{[<%]|<!--more-->/g)) {
    if (index < done) continue;
    written += code.slice(done, index);
    done = index + mark.length;
    const kind = mark[2] as keyof typeof lastEnd;
    if (lastEnd[kind] >= done) {
      const end = code.indexOf(kind === '<' ? '>}}' : '%}}', done);
      written += `${mark}/*${code.slice(done, end)}*/${code.slice(end, end + 3)}`;
      done = end + 3;
    } else written += brokenUp(mark);
  }
  return written + code.slice(done);
}

function backticksAround(code: string, least: number): string {
  return '`'.repeat((code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

/** `code` is on one line, with no space at either end. */
export function codeSpan(code: string, inTable: boolean, writing: Writing): string {
  // `{% raw %}` cannot hold its own end, and Jekyll 3 has no way to turn Liquid off. Entities need neither.
  if (writing.dialect.kramdown && (LIQUID.test(code) || /[`|]|<!--/.test(code)))
    return `<code>${htmlText(code)}</code>`;
  let text = writing.generator === 'hugo' ? forHugo(code, writing) : code;
  // Readers disagree on whether a backslash before the escaped bar makes it end the cell.
  if (inTable) text = text.replace(/\\(?=\|)/g, `\\${JOINER}`).replaceAll('|', '\\|');
  const ticks = backticksAround(text, 1);
  return /^`|`$/.test(text) ? `${ticks} ${text} ${ticks}` : `${ticks}${text}${ticks}`;
}

/**
 * Jekyll cuts an excerpt from the source, at the first empty line or at a comment, and adds any later line that looks
 * like a link's definition. Code that lost its fence in that way would be read as HTML.
 */
const leaksIntoExcerpt = (code: string, isFirst: boolean): boolean =>
  /<!--|^ {0,3}\[[^\]\n]*(\]:|$)/m.test(code) || (isFirst && /^$/m.test(code));

export function codeBlock(source: string, given: string, isFirst: boolean, writing: Writing): string {
  const code = harmless(source, writing.dialect).replace(/\n$/, '');
  // Anything more than a name is read as options. Hugo draws `goat` as a diagram.
  const language = /^[a-z][\w+#-]{0,30}$/i.test(given) && !/^goat$/i.test(given) ? given : '';
  if (writing.dialect.kramdown && (LIQUID.test(code) || leaksIntoExcerpt(code, isFirst))) {
    const lines = htmlText(code).replace(/\n(?=\n)|^\n/g, '&#10;');
    return `<pre><code${language && ` class="language-${language}"`}>${lines}\n</code></pre>`;
  }
  const fence = backticksAround(code, 3);
  return `${fence}${language}\n${writing.generator === 'hugo' ? forHugo(code, writing) : code}\n${fence}`;
}
