import type { TextNode } from '../tree.js';
import { sample, type Warnings } from './warnings.js';

const SIGNS = /\{[{%]|\[[[^!]|\]\[|\]\(|<!--/;
const LEFT_AS_TEXT: [RegExp, (found: string) => string][] = [
  [
    /\{\{[^{}]{1,200}\}\}|\{%[^{}]{1,200}%\}/g,
    (found) => `The template syntax ${found} is not run, and shows as written.`,
  ],
  [
    /\[\^[^\s[\]]{1,60}\]/g,
    (found) => `The footnote ${found} has no text, and shows as written. Add a line "${found}: …".`,
  ],
  [
    /\[\[\p{L}[^[\]\n]{0,200}\]\]/gu,
    (found) => `The wiki link ${found} shows as written. Write it as [text](address).`,
  ],
  [/\[![A-Za-z]{3,12}\]/g, (found) => `The callout ${found} shows as written, in a plain quotation.`],
  [
    /(?<![\w\]])\[[^[\]^\n]{1,200}\]\[(?!\d+\])[^[\]^\n]{0,60}\]/g,
    (found) => `The link ${found} names no address, and shows as written. Add a line "[name]: address".`,
  ],
  [
    /(?<![\w\]])\[[^[\]\n]{0,200}\]\([^()\n]{1,200}\)/g,
    (found) =>
      `The link ${found} shows as written. It is inside a block of HTML, or its address has a space or is not allowed.`,
  ],
  [/<!--/g, () => 'A comment that opens within a line must close in the same paragraph. This one shows as written.'],
];
const LITERAL = new Set(['code', 'pre', 'kbd', 'samp', 'math']);

/** Warns of what looks like markup and was left as text. */
export function warnOfText(source: string, tree: TextNode[], unusedNotes: string[], warnings: Warnings): void {
  for (const label of unusedNotes)
    warnings.add(`Nothing refers to the footnote [^${sample(label)}], so it is left out.`);
  const visit = (node: TextNode): void => {
    if (typeof node !== 'string') {
      if (!LITERAL.has(node.tag)) node.children?.forEach(visit);
    } else if (SIGNS.test(node)) {
      for (const [pattern, warning] of LEFT_AS_TEXT) {
        for (const [found] of node.matchAll(pattern)) warnings.add(warning(sample(found)));
      }
    }
  };
  if (SIGNS.test(source)) tree.forEach(visit);
}
