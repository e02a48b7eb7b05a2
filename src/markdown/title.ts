import { readText } from './read.js';
import type { Element, TextNode } from './tree.js';
import { altTextsIn, wordsIn } from './words.js';

const OPENING_HEADING =
  /^(?:[ \t]*\n)* {0,3}(?:#[ \t][^\n]*|\S[^\n]*(?:\n[ \t]*\S[^\n]*){0,5}?\n {0,3}=+[ \t]*(?=\n|$))/;

const gist = (title: string): string =>
  title
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s*_`'"‘’“”]/g, '');

function openingHeading(tree: readonly TextNode[]): Element | undefined {
  const first = tree.find((node) => typeof node !== 'string' || node.trim());
  return typeof first === 'object' && /^h[1-6]$/.test(first.tag) ? first : undefined;
}

/** Lifts a leading level-1 heading out of the body. A title is plain text, so the heading's markup is dropped. */
export function takeTitle(source: string): { title: string; body: string } | null {
  const body = source.replace(/\r\n?/g, '\n');
  const written = OPENING_HEADING.exec(body)?.[0];
  if (!written) return null;
  // A link in the heading may have its address further down.
  const heading = openingHeading(readText(written.includes('[') ? body : written, { breaks: false }).tree);
  const isLevelOne = /^\s*#[ \t]/.test(written) || !/^\s*[#<]|\n *-+ *\n/.test(written);
  const title = heading && isLevelOne && (wordsIn([heading]) || altTextsIn([heading])[0]);
  return title ? { title, body: trimLines(body.slice(written.length)) } : null;
}

/** The title and the body of an article. A leading heading gives the title, or is dropped if it repeats one. */
export function titled(body: string, title?: string, fileTitle = title): { title?: string; body: string } {
  const heading = takeTitle(body);
  if (!heading || !title) return heading ?? { title, body };
  const repeats = [title, fileTitle].some((known) => known && gist(known) === gist(heading.title));
  return { title, body: repeats ? heading.body : body };
}

/** The tree without an opening heading, of any level, that repeats the title above it. */
export function underTitle(tree: readonly TextNode[], title: string): readonly TextNode[] {
  const heading = title ? openingHeading(tree) : undefined;
  if (!heading || gist(wordsIn([heading])) !== gist(title)) return tree;
  const rest = tree.slice(tree.indexOf(heading) + 1);
  const isHeading = (node: TextNode): node is Element => typeof node !== 'string' && node.attrs?.['data-anchor'] === '';
  const top = rest.filter(isHeading).reduce((min, { tag }) => Math.min(min, Number(tag[1])), 6);
  return rest.map((node) => (isHeading(node) ? { ...node, tag: `h${Number(node.tag[1]) - top + 2}` } : node));
}

/** Keeps the first line's indent, which may make it code. */
export function trimLines(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.slice(trimmed.lastIndexOf('\n', trimmed.search(/\S/)) + 1);
}
