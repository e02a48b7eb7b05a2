import { BLOCK_TAGS, type Element, type TextNode, tagSet, textIn } from '../../../markdown/tree.js';
import { codeSpan } from './code.js';
import { harmless, type Writing } from './dialect.js';
import { escapeLineStart, escapeText } from './escape.js';
import { addressOf, imageOf, titleOf } from './links.js';

/** A run of a paragraph. `markup` is finished Markdown, and a `span` is an element around further pieces. */
type Piece =
  | { kind: 'text' | 'code' | 'markup'; text: string }
  | { kind: 'break' }
  | { kind: 'span'; tag: string; element: Element; pieces: Piece[] };

/** A heading and a table's cell have to stay on one line. */
export type Place = 'paragraph' | 'heading' | 'cell';

const SAME_AS: Record<string, string> = { i: 'em', cite: 'em', dfn: 'em', var: 'em', b: 'strong', s: 'del' };
const MARKS: Record<string, string> = { em: '*', strong: '**', del: '~~' };
const CODE = tagSet('code kbd samp pre math');
const ONLY_IN_HTML = tagSet('sub sup u ins mark small');
const WORD = /[\p{L}\p{N}]/u;

/** Adds a piece. Neighbours of one kind are joined, since two escaped halves could make a mark. */
function add(pieces: Piece[], piece: Piece): void {
  const last = pieces.at(-1);
  if (piece.kind !== 'text' && piece.kind !== 'code') pieces.push(piece);
  else if (last?.kind === piece.kind) last.text += piece.text;
  else if (piece.text) pieces.push(piece);
}

const isSpace = (piece: Piece | undefined): boolean =>
  piece?.kind === 'break' || (piece?.kind === 'text' && !/[^ \t\n]/.test(piece.text));

/** Takes the spaces and breaks off both ends, and gives them. */
function trim(pieces: Piece[]): [Piece[], Piece[]] {
  const found = pieces.findIndex((piece) => !isSpace(piece));
  const before = pieces.splice(0, found === -1 ? pieces.length : found);
  const after = pieces.splice(pieces.findLastIndex((piece) => !isSpace(piece)) + 1);
  const [first, last] = [pieces[0], pieces.at(-1)];
  if (first?.kind === 'text' && /^\s/.test(first.text)) {
    before.push({ kind: 'text', text: ' ' });
    first.text = first.text.trimStart();
  }
  if (last?.kind === 'text' && /\s/.test(last.text.slice(-1))) {
    after.unshift({ kind: 'text', text: ' ' });
    last.text = last.text.trimEnd();
  }
  return [before, after];
}

function collect(nodes: readonly TextNode[], open: readonly string[], pieces: Piece[], writing: Writing): Piece[] {
  const { dialect, warnings } = writing;
  const say = (text: string): void => add(pieces, { kind: 'text', text });
  for (const node of nodes) {
    if (typeof node === 'string') {
      say(node);
      continue;
    }
    const { attrs, children = [] } = node;
    const tag = SAME_AS[node.tag] ?? node.tag;
    const between = (before: string, after: string): void => {
      say(before);
      collect(children, open, pieces, writing);
      say(after);
    };
    if (attrs?.class === 'footnote-backref' || tag === 'rp' || tag === 'input') continue;
    if (tag === 'br') add(pieces, { kind: 'break' });
    else if (tag === 'img') add(pieces, { kind: 'markup', text: imageOf(node, writing) });
    else if (attrs?.class === 'footnote-ref') {
      const number = textIn(node).replace(/\D/g, '');
      add(pieces, { kind: 'markup', text: dialect.extensions ? `[^${number}]` : `<sup>${number}</sup>` });
    } else if (CODE.has(tag)) {
      if (tag === 'math') warnings.add(`${dialect.name} will show formulas as their TeX source.`);
      const code = textIn(node);
      // At the start of a line, a link with "]:" in it would be read as a definition.
      if (!code.trim() || (open.includes('a') && code.includes(']:'))) say(code);
      else {
        if (/^\s/.test(code)) say(' ');
        add(pieces, { kind: 'code', text: code.trim() });
        if (/\s/.test(code.slice(-1))) say(' ');
      }
    } else if (tag === 'q') between('“', '”');
    else if (tag === 'rt') between('(', ')');
    else if (BLOCK_TAGS.has(tag)) between(' ', ' ');
    else if (open.includes(tag)) between('', '');
    else if (
      tag in MARKS ||
      (tag === 'a' && addressOf(attrs?.href, writing)) ||
      (ONLY_IN_HTML.has(tag) && dialect.html)
    ) {
      const inner = collect(children, [...open, tag], [], writing);
      const [before, after] = trim(inner);
      const span: Piece[] = inner.length > 0 ? [{ kind: 'span', tag, element: node, pieces: inner }] : [];
      for (const piece of [...before, ...span, ...after]) add(pieces, piece);
    } else {
      if (ONLY_IN_HTML.has(tag)) warnings.add(`${dialect.name} drops HTML, so <${tag}> will show as plain text.`);
      between(tag === 'sup' && !dialect.html ? '^' : '', '');
    }
  }
  return pieces;
}

/** The mark for a span, if every dialect is sure to read it as one between these neighbours. */
function markFor(tag: string, before: string, inner: string, after: string): string | undefined {
  const mark = MARKS[tag];
  if (!mark || /[*_~]/.test(before) || /^\s|\s$/.test(inner.slice(0, 1) + inner.slice(-1))) return undefined;
  const isApart = (neighbour: string): boolean => /^[ \n!-/:-@[-^]?$/.test(neighbour);
  if (tag === 'em' && isApart(before) && isApart(after)) return '_';
  const fits = (outside: string, inside: string): boolean =>
    inside !== mark[0] && (isApart(outside) || WORD.test(inside));
  const isTangled = tag !== 'strong' && inner.includes(mark[0] as string);
  return !isTangled && fits(before, inner.slice(0, 1)) && fits(after, inner.slice(-1)) ? mark : undefined;
}

function write(pieces: readonly Piece[], place: Place, inLink: boolean, writing: Writing): string {
  const { dialect, warnings } = writing;
  const words = (text: string): string => harmless(text, dialect).replace(/[ \t\n]+/g, ' ');

  function lineBreak(previous: Piece | undefined): string {
    if (place !== 'paragraph') return dialect.html ? '<br>' : ' ';
    if (!dialect.kramdown) return '\\\n';
    return previous?.kind === 'break' ? '&nbsp;  \n' : '  \n';
  }

  function span({ tag, element, pieces }: Piece & { kind: 'span' }, before: string, next?: Piece): string {
    const inner = write(pieces, place, inLink || tag === 'a', writing);
    if (tag === 'a') {
      const address = addressOf(element.attrs?.href, writing) as string;
      const isBare = address === textIn(element) && /^https?:[\w/.?=#%+-]+$/.test(address) && !/--|\.\./.test(address);
      return isBare ? `<${address}>` : `[${inner.replace(/^\^/, '&#94;')}](${address}${titleOf(element, writing)})`;
    }
    // What follows a neighbouring span or image is not known yet, so it counts as a letter.
    const after = next?.kind === 'text' ? words(next.text).slice(0, 1) : next && next.kind !== 'break' ? 'a' : '';
    const mark = markFor(tag, before, inner, after);
    if (mark) return `${mark}${inner}${mark}`;
    if (dialect.html) return `<${tag}>${inner}</${tag}>`;
    if (tag === 'del')
      warnings.add(`${dialect.name} will not strike out "${textIn(element).slice(0, 40)}". Put spaces around it.`);
    // Without its own marks, the span needs a character that does not show to keep its neighbours' marks apart.
    return /[`*_~&]/.test(before) || /[`*_~]/.test(inner.slice(0, 1) + inner.slice(-1))
      ? `&#8288;${inner}&#8288;`
      : inner;
  }

  const parts: string[] = [];
  for (const [at, piece] of pieces.entries()) {
    const [previous, next] = [pieces[at - 1], pieces[at + 1]];
    if (piece.kind === 'break') parts.push(lineBreak(previous));
    else if (piece.kind === 'span') parts.push(span(piece, parts.at(-1)?.slice(-1) ?? '', next));
    else if (piece.kind === 'markup') parts.push(piece.text);
    else if (piece.kind === 'code') parts.push(codeSpan(words(piece.text), place === 'cell', writing));
    else {
      let text = words(piece.text);
      if (previous?.kind === 'break') text = text.replace(/^ /, '');
      if (next?.kind === 'break') text = text.replace(/ $/, '');
      if (writing.generator === 'astro' && /(?<![\w-])--[a-z]/i.test(text))
        warnings.add('Astro turns "--" into a dash. Put an option such as --force in `code`.');
      parts.push(escapeText(text, inLink));
    }
  }
  return parts.join('');
}

/** The words and inline elements of one block, as Markdown. */
export function inlineMarkdown(nodes: readonly TextNode[], place: Place, writing: Writing): string {
  const pieces = collect(nodes, [], [], writing);
  trim(pieces);
  return write(pieces, place, false, writing).trim().split('\n').map(escapeLineStart).join('\n');
}
