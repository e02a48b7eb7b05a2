import { createRequire } from 'node:module';
import type { HLJSApi } from 'highlight.js';

const MAX_LENGTH = 50_000;
// In the units of `costOf`. It is about half a second in the slowest grammars.
const PAGE_ALLOWANCE = 100_000_000;
let highlighter: HLJSApi | undefined;

/** Grammars take quadratic time in the length of a line, and some, more gently, in that of the block. */
function costOf(code: string): number {
  return code.split('\n').reduce((sum, { length }) => sum + length ** 2, code.length ** 2 / 50 + code.length * 200);
}

/** Highlights one page's code blocks. It gives markup, or '' for a block that is to show plain. */
export function createHighlighter(): (code: string, language: string) => string {
  let allowance = PAGE_ALLOWANCE;
  return (code, language) => {
    const cost = code.length > MAX_LENGTH ? Infinity : costOf(code);
    if (cost > allowance) return '';
    // All grammars at once: they embed each other, so loading them one by one would make a page depend on earlier pages.
    highlighter ??= createRequire(import.meta.url)('highlight.js') as HLJSApi;
    if (!highlighter.getLanguage(language)) return '';
    allowance -= cost;
    return highlighter.highlight(code, { language, ignoreIllegals: true }).value;
  };
}
