import { outsideCode } from './code-ranges.js';

/** How a comment opens and closes. */
export type CommentStyle = readonly [open: RegExp, close: RegExp];

export const OBSIDIAN_COMMENT: CommentStyle = [/%%/g, /%%/g];
export const LIQUID_COMMENT: CommentStyle = [/\{%-?\s*comment\b[^%]*%\}/g, /\{%-?\s*endcomment\s*-?%\}/g];
export const LIQUID_INLINE_COMMENT: CommentStyle = [/\{%-?\s*#/g, /%\}/g];
export const NUNJUCKS_COMMENT: CommentStyle = [/\{#-?\s/g, /#\}/g];

// One that is never closed matches too, so that the rest of the text is searched only once.
const RAW = /\{%-?\s*raw\s*-?%\}[\s\S]*?(?:(\{%-?\s*endraw\s*-?%\})|$)/g;

/** Code opens no comment, but goes with one that holds it. A comment that is never closed runs to the end. */
export function withoutComments(body: string, [open, close]: CommentStyle): string {
  if (body.search(open) === -1) return body;
  const prose = withCodeBlanked(body);
  const find = (mark: RegExp, text: string, from: number): RegExpExecArray | null =>
    Object.assign(new RegExp(mark), { lastIndex: from }).exec(text);
  let kept = '';
  let done = 0;
  let closesInProse = true;
  for (let start = find(open, prose, 0); start; start = find(open, prose, done)) {
    kept += body.slice(done, start.index);
    const inside = start.index + start[0].length;
    const inProse: RegExpExecArray | null = closesInProse ? find(close, prose, inside) : null;
    closesInProse = inProse !== null;
    const end = inProse ?? find(close, body, inside);
    done = end ? end.index + end[0].length : body.length;
  }
  return kept + body.slice(done);
}

function withCodeBlanked(body: string): string {
  const blank = (text: string): string => ' '.repeat(text.length);
  return outsideCode(body, (text) => text, blank).replace(RAW, (raw, end) => (end ? blank(raw) : raw));
}
