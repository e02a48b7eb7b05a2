import { plain, type Span, textOf } from './plain-text/span.js';
import { treeSpans } from './plain-text/tree-spans.js';
import { readText } from './read.js';
import { type TextNode, textIn } from './tree.js';

/** A tag that is no inline formatting stays text in an abstract, where there is no place for what it would show. */
const OTHER_TAG =
  /(?<!\\)<(?=\/?(?!(?:a|b|br|cite|code|del|em|i|p|q|s|span|strong|su[bp])[\s/>])[a-z][a-z\d-]*[\s/>])/gi;
/** A code point that Unicode reserves for a program's own use. Unlike a backslash, it also works inside code. */
const BRACKET = '\ufdd0';

/** An abstract is stored as written. The page and the copies show this, its text without the inline markup. */
export function abstractSpans(abstract: string): Span[] {
  if (!/[*_`~<&[\\]/.test(abstract)) return abstract ? [plain(abstract)] : [];
  return abstract
    .split(/\n\s*\n/)
    .map(paragraphSpans)
    .filter((spans) => spans.length > 0)
    .flatMap((spans, index) => (index > 0 ? [plain('\n\n'), ...spans] : spans));
}

export const abstractText = (abstract: string): string => textOf(abstractSpans(abstract));

function paragraphSpans(paragraph: string): Span[] {
  // The leading word keeps "1. " or "# " from being read as the start of a block.
  const source = `x ${paragraph.replaceAll('\n', ' ').replace(OTHER_TAG, BRACKET)}`;
  const spans = treeSpans(readText(source, { breaks: false }).tree.map(withoutLinks), { pageUrl: null });
  return spans
    .map((span, index) => ({
      ...span,
      text: (index > 0 ? span.text : span.text.slice(1).trimStart()).replaceAll(BRACKET, '<'),
    }))
    .filter(({ text }) => text);
}

/** A label counts as code, so that it mentions nobody. */
function withoutLinks(node: TextNode): TextNode {
  if (typeof node === 'string' || !node.children) return node;
  if (node.tag !== 'a') return { ...node, children: node.children.map(withoutLinks) };
  return node.attrs && 'data-bare' in node.attrs ? textIn(node) : { tag: 'code', children: node.children };
}
