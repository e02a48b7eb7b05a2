import { readText } from './read.js';
import { BLOCK_TAGS, type Element, elementsIn, type TextNode, tagSet } from './tree.js';

const READ_FOR_A_NAME = 10_000;

const oneLine = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
const isApart = ({ tag }: Element): boolean => tag === 'br' || BLOCK_TAGS.has(tag);
// Without their styling, struck words would read as meant, and ruby would double its word.
const UNSAID = tagSet('s del rt rp rtc');

const isAside = ({ tag, attrs }: Element): boolean =>
  UNSAID.has(tag) || Boolean(attrs?.class?.startsWith('footnote') || attrs?.['data-player']);

/** A fold shows only its summary until the reader opens it. */
function shownIn({ tag, attrs, children = [] }: Element): TextNode[] {
  if (tag !== 'details' || attrs?.open !== undefined) return children;
  return children.filter((child) => typeof child !== 'string' && child.tag === 'summary');
}

function said(node: TextNode): string {
  if (typeof node === 'string') return node;
  if (isAside(node)) return '';
  const text = shownIn(node).map(said).join('');
  if (node.tag === 'sup' && /^[-+−]?\d/.test(text)) return `^${text}`;
  if (node.tag === 'q') return `“${text}”`;
  return isApart(node) ? ` ${text} ` : text;
}

/** What the text says at first sight, on one line: without footnotes, players, struck words and what is folded away. */
export const wordsIn = (nodes: readonly TextNode[]): string => oneLine(nodes.map(said).join(''));

/** The first paragraphs, until they pass `length`. Headings, code and tables count only where there is no paragraph. */
export function openingIn(tree: readonly TextNode[], length: number): string {
  let text = '';
  const visit = (node: TextNode): void => {
    if (typeof node === 'string' || text.length > length || isAside(node)) return;
    if (node.tag === 'p') text = `${text} ${wordsIn([node])}`.trim();
    else shownIn(node).forEach(visit);
  };
  tree.forEach(visit);
  return text || wordsIn(tree);
}

export const altTextsIn = (tree: readonly TextNode[]): string[] =>
  elementsIn(tree, 'img').flatMap(({ attrs }) => oneLine(attrs?.alt ?? '') || []);

/** All the text that the page holds, with alt texts and the addresses of links. */
export function searchedIn(tree: readonly TextNode[]): string {
  const all = (node: TextNode): string => {
    if (typeof node === 'string') return node;
    if (node.attrs?.class?.startsWith('footnote-') || node.tag === 'rt' || node.tag === 'rp') return '';
    const text = (node.children ?? []).map(all).join('');
    return isApart(node) || node.tag === 'img' ? ` ${text} ` : text;
  };
  const addresses = new Set(
    elementsIn(tree, 'a').flatMap(({ attrs }) => (/^[^#]/.test(attrs?.href ?? '') && attrs?.href) || []),
  );
  const readings = elementsIn(tree, 'rt').map(({ children = [] }) => wordsIn(children));
  return [tree.map(all).join(''), ...altTextsIn(tree), ...readings, ...addresses].join('\n');
}

/** The first words of a body, to name it by. */
export function firstWordsOf(body: string): string {
  const { tree } = readText(startOf(body), { breaks: true });
  return (wordsIn(tree) || altTextsIn(tree)[0] || '').slice(0, 2000).replace(/\p{Surrogate}$/u, '');
}

/** Of the rest of a long body, only its end tags and definitions are kept, since they decide how the start reads. */
function startOf(body: string): string {
  if (body.length <= READ_FOR_A_NAME) return body;
  const start = body.slice(0, READ_FOR_A_NAME);
  const comment = start.indexOf('<!--', start.lastIndexOf('-->') + 1);
  const rest = body.slice(READ_FOR_A_NAME).match(/<\/[a-z]{1,12}>|^\[[^\]\n]{1,60}\]: *\S{1,20}/gim) ?? [];
  return [comment === -1 ? start : start.slice(0, comment), ...[...new Set(rest)].slice(0, 200)].join('\n\n');
}
