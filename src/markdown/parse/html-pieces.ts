import { decodeHTMLAttribute } from 'entities';

export interface Tag {
  /** In lower case. */
  readonly name: string;
  readonly source: string;
  readonly isEnd: boolean;
  readonly attrs: Map<string, string>;
}

/** Text that is not yet decoded, a tag, or the start of a comment that does not end in this piece of HTML. */
export type Piece = string | Tag | { readonly name: '!--' };

const START = /<(?:!--|!doctype[^<>]*>|\?xml[^<>]*>|(\/?)([a-z][a-z\d]*(?:[-:][a-z\d]+)*)(?=[\s/>]))/gi;
const ATTRIBUTE = /([^\s<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s<>]*)))?|(>)|[\s/]+/y;
const MAX_ATTRIBUTE_STEPS = 200;

/**
 * Splits HTML into text and tags, without its comments. A browser's parser would not do: each tag keeps its source
 * here, since many turn out to be prose, such as `Vec<String>`.
 */
export function piecesOf(html: string): Piece[] {
  const pieces: Piece[] = [];
  const unended = new Set<string>();
  let done = 0;
  START.lastIndex = 0;
  for (let start = START.exec(html); start; start = START.exec(html)) {
    const tag = start[2] ? readTag(html, start) : undefined;
    if (start[2] && !tag) continue;
    if (start.index > done) pieces.push(html.slice(done, start.index));
    done = start.index + (tag?.source ?? start[0]).length;
    if (tag) {
      pieces.push(tag);
      // What looks like a tag or a comment in a script is neither.
      if (tag.isEnd || !/^(script|style)$/.test(tag.name) || unended.has(tag.name)) START.lastIndex = done;
      else {
        const end = Object.assign(new RegExp(`</${tag.name}`, 'gi'), { lastIndex: done }).exec(html);
        if (!end) unended.add(tag.name);
        START.lastIndex = end?.index ?? done;
      }
      continue;
    }
    if (start[0] === '<!--') {
      const end = html.indexOf('-->', start.index + 2);
      if (end === -1) return [...pieces, { name: '!--' }];
      done = end + 3;
    }
    START.lastIndex = done;
  }
  if (done < html.length) pieces.push(html.slice(done));
  return pieces;
}

function readTag(html: string, { 0: opening, 1: slash, 2: name = '', index }: RegExpExecArray): Tag | undefined {
  const attrs = new Map<string, string>();
  ATTRIBUTE.lastIndex = index + opening.length;
  for (let step = 0; step < MAX_ATTRIBUTE_STEPS; step++) {
    const match = ATTRIBUTE.exec(html);
    if (!match) return undefined;
    if (match[5])
      return { name: name.toLowerCase(), source: html.slice(index, ATTRIBUTE.lastIndex), isEnd: !!slash, attrs };
    const key = match[1]?.toLowerCase();
    if (key && !attrs.has(key)) attrs.set(key, decodeHTMLAttribute(match[2] ?? match[3] ?? match[4] ?? ''));
  }
  return undefined;
}
