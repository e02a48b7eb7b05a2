import { readText } from '../read.js';
import type { Span } from './span.js';
import { treeSpans } from './tree-spans.js';

/** Markdown as clean plain text, with its line ends kept as a note's are. Relative links lead from `pageUrl`. */
export function markdownSpans(source: string, pageUrl: string | null = null): Span[] {
  return treeSpans(readText(source, { breaks: true }).tree, { pageUrl });
}
