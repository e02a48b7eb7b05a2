import { createRequire } from 'node:module';
import type { HLJSApi } from 'highlight.js';

// Some grammars take quadratic time.
const MAX_LENGTH = 50_000;
let highlighter: HLJSApi | undefined;

/** Markup for a code block, or '' to show it plain. */
export function highlight(code: string, language: string): string {
  if (!language || code.length > MAX_LENGTH) return '';
  // All grammars at once: they embed each other, so loading them one by one would make a page depend on earlier pages.
  highlighter ??= createRequire(import.meta.url)('highlight.js') as HLJSApi;
  if (!highlighter.getLanguage(language)) return '';
  return highlighter.highlight(code, { language, ignoreIllegals: true }).value;
}
