import { TreeBuilder } from './parse/builder.js';
import { parseMarkdown, TooMuchMarkup } from './parse/parser.js';
import { warnOfText } from './parse/text-warnings.js';
import { addTokens } from './parse/tokens.js';
import type { TextNode } from './tree.js';

export interface Reading {
  tree: TextNode[];
  /** Whatever will not show as the author meant, in whole sentences. */
  warnings: string[];
  /**
   * Why the text is too deep or too large, and what to do about it. A new body is refused with this. One that is
   * already stored must still show, so the tree is whole, with less markup.
   */
  excess?: string;
}

const MAX_REMEMBERED = 100_000;
let last: { source: string; breaks: boolean; reading: Reading } | undefined;

/**
 * With `breaks`, as in a note, a single line end is a line break. The views of a post ask one after another and share
 * its reading, so none may change it.
 */
export function readText(source: string, { breaks }: { breaks: boolean }): Reading {
  if (last?.source === source && last.breaks === breaks) return last.reading;
  const reading = read(source, breaks);
  last = source.length <= MAX_REMEMBERED ? { source, breaks, reading } : undefined;
  return reading;
}

function read(source: string, breaks: boolean): Reading {
  try {
    const builder = new TreeBuilder();
    const { tokens, unusedNotes } = parseMarkdown(source);
    addTokens(tokens, builder, breaks);
    const { tree, excess } = builder;
    warnOfText(source, tree, unusedNotes, builder.warnings);
    return { tree, warnings: builder.warnings.list(), ...(excess && { excess }) };
  } catch (error) {
    if (!(error instanceof TooMuchMarkup)) throw error;
    // Comments are hidden even here.
    const text = source.replace(/<!--[\s\S]*?(?:-->|$)/g, '');
    return { tree: [{ tag: 'pre', children: [text] }], warnings: [], excess: error.message };
  }
}
