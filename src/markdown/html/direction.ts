import { BLOCK_TAGS, type Element, type TextNode, tagSet } from '../tree.js';

const RIGHT_TO_LEFT = /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]|[\uD802\uD803\uD83A\uD83B][\uDC00-\uDFFF]/;
const WORD = /[@#]\S+|\p{L}[\p{L}\p{M}]*/gu;
const NOT_PROSE = tagSet('code kbd samp math pre');
// A cell's own direction would move it out of line with its column.
const AS_THEIR_PARENT = tagSet('thead tbody tfoot tr td th colgroup col hr');

const hasRightToLeft = (node: TextNode): boolean =>
  typeof node === 'string' ? RIGHT_TO_LEFT.test(node) : (node.children?.some(hasRightToLeft) ?? false);

/**
 * The direction of each block, by most of its words, or none for a text that is all left to right. `dir="auto"` would
 * go by the first letter, which may be a name's, and gives a list or a quotation no direction once its parts have one.
 */
export function directionsIn(tree: readonly TextNode[]): Map<Element, string> | undefined {
  if (!tree.some(hasRightToLeft)) return undefined;
  const directions = new Map<Element, string>();
  // Positive for right to left. The first word counts a little more, to settle a tie.
  function weigh(node: TextNode): number {
    if (typeof node === 'string') {
      const words = (node.match(WORD) ?? []).filter((word) => !/^[@#]/.test(word));
      return words.reduce((sum, word, at) => sum + (RIGHT_TO_LEFT.test(word) ? 1 : -1) * (at ? 1 : 1.01), 0);
    }
    if (node.tag === 'pre') directions.set(node, 'ltr');
    if (NOT_PROSE.has(node.tag) || node.attrs?.['data-bare'] !== undefined) return 0;
    // A direction that the author gave holds for all within it.
    if (node.attrs?.dir === 'rtl' || node.attrs?.dir === 'ltr') return 0;
    const weight = (node.children ?? []).reduce((sum: number, child) => sum + weigh(child), 0);
    if (weight && BLOCK_TAGS.has(node.tag) && !AS_THEIR_PARENT.has(node.tag))
      directions.set(node, weight > 0 ? 'rtl' : 'ltr');
    return weight;
  }
  tree.forEach(weigh);
  return directions;
}
