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

/** With `breaks`, as in a note, a single line end is a line break. */
export function readText(source: string, { breaks }: { breaks: boolean }): Reading {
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
