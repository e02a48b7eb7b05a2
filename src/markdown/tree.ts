/**
 * A body, read once: plain JSON that is already sanitised. Tags have HTML's names, whether the author wrote Markdown or
 * HTML. Text is decoded, and white space counts as it does in HTML: outside `pre`, any run of it is one space, and
 * there are line ends between blocks. Addresses are as the author wrote them, and each view resolves them.
 *
 * Blocks: p h1-h6 hgroup blockquote pre hr ul ol[start,reversed,type] menu li[value] dl dt dd div section article aside
 *   header footer nav address figure figcaption details[open] summary table caption colgroup col thead tbody tfoot tr
 *   th td[colspan,rowspan]. Raw HTML may nest them in any way.
 * Inline: a[href] img[src,alt] br wbr em strong i b u s del ins mark small sub sup q cite dfn abbr code kbd samp var
 *   time data span bdi bdo ruby rb rt rtc rp. An `a` may lack its `href`, and any element may have a `title`.
 *
 * Markers, of which the page prints none that starts with `data-`:
 * - `pre > code[class="language-NAME"]` holds code as plain text.
 * - `math` holds TeX source as its one child, and has `display="block"` when it stands apart.
 * - `a[data-bare]` is an address that the author wrote out, so its text is the address.
 * - `a[data-player]` stands for an iframe, a video or the like. Without a title it is also `data-bare`.
 * - `li[class="task"]` opens with an `input`, which has `checked` when the task is done.
 * - `sup[class="footnote-ref"] > a` holds a footnote's number. The notes come last, in order, in
 *   `section[class="footnotes"] > ol > li`, and each ends with `a[class="footnote-backref"]`, which is not the author's.
 * - A heading with `data-anchor` gets a link to itself.
 */
export type TextNode = string | Element;

export interface Element {
  tag: string;
  attrs?: Record<string, string>;
  children?: TextNode[];
}

export const tagSet = (names: string): ReadonlySet<string> => new Set(names.split(' '));

export const BLOCK_TAGS = tagSet(
  'p h1 h2 h3 h4 h5 h6 hgroup blockquote pre hr ul ol menu li dl dt dd div section article aside header footer nav ' +
    'address figure figcaption details summary table caption colgroup col thead tbody tfoot tr th td',
);
export const VOID_TAGS = tagSet('br hr img wbr col input');

/** Every element with that tag, in the order of the text. */
export function elementsIn(nodes: readonly TextNode[], tag: string, found: Element[] = []): Element[] {
  for (const node of nodes) {
    if (typeof node === 'string') continue;
    if (node.tag === tag) found.push(node);
    if (node.children) elementsIn(node.children, tag, found);
  }
  return found;
}

/** All the text under a node, exactly as it stands. */
export const textIn = (node: TextNode): string =>
  typeof node === 'string' ? node : (node.children ?? []).map(textIn).join('');
