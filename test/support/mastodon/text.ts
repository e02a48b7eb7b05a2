// The server's reading of a status. It shares no code with the product's, so that each checks the other.
import tlds from 'tlds' with { type: 'json' };
import type { Dialect } from './state.js';

interface Piece {
  kind: 'text' | 'url' | 'mention';
  text: string;
}

const knownTlds = new Set(tlds);
const segmenter = new Intl.Segmenter();
export const graphemes = (text: string) => [...segmenter.segment(text)].length;

function hostEnd(rest: string): number {
  const scheme = /^(https?|dat|dweb|ipfs|ipns|ssb|gopher|gemini):\/\//i.exec(rest)?.[0];
  if (!scheme) return 0;
  const host = /^[a-z\d\u00c0-\u024f-]+(\.[a-z\d\u00c0-\u024f-]+)*/i.exec(rest.slice(scheme.length))?.[0] ?? '';
  for (let end = host.length; end > 0; end--) {
    const labels = host.slice(0, end).split('.');
    if (labels.length < 2 || !knownTlds.has(labels.at(-1).toLowerCase())) continue;
    if (labels.some((label) => label.startsWith('-') || label.endsWith('-'))) continue;
    if (!/[a-z\d@+-]/i.test(rest[scheme.length + end] ?? '')) return scheme.length + end;
  }
  return 0;
}

function pathEnd(rest: string, start: number): number {
  let end = start + 1;
  let depth = 0;
  for (let at = start + 1; at < rest.length && !/[\p{White_Space}<>?]/u.test(rest[at]); at++) {
    if (rest[at] === '(' && ++depth > 2) break;
    if (rest[at] === ')' && (--depth < 0 || rest[at - 1] === '(')) break;
    if (depth === 0 && !`!*"'「」;:=,.$%[]~&|@`.includes(rest[at])) end = at + 1;
  }
  return end;
}

function urlLength(rest: string): number {
  let end = hostEnd(rest);
  if (!end) return 0;
  end += /^:\d+/.exec(rest.slice(end))?.[0].length ?? 0;
  if (rest[end] === '/') end = pathEnd(rest, end);
  if (rest[end] !== '?') return end;
  for (let at = end + 1; at < rest.length && /[^\0- "<>\\`{}\x7f-\x9f]/.test(rest[at]); at++) {
    if (/[\w&=#/\xa0-\uffff-]/.test(rest[at])) end = at + 1;
  }
  return end;
}

function mentionLength(rest: string): number {
  const found = /^@\w+([.-]+\w+)*(@[\p{L}\p{M}\p{N}_]+([.-]+[\p{L}\p{M}\p{N}_]+)*)?/u.exec(rest)?.[0] ?? '';
  const tooLong = (found.split('@')[2] ?? '').length > 253;
  return tooLong || /^(@|＠|:\/\/)/.test(rest.slice(found.length)) ? 0 : found.length;
}

function scan(text: string): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < text.length; ) {
    const before = [...text.slice(Math.max(0, at - 2), at)].at(-1) ?? ' ';
    const url = /[a-z\d@＠$#＃\ufeff\ufffe\uffff\u202a-\u202e]/i.test(before) ? 0 : urlLength(text.slice(at));
    const mention = text[at] !== '@' || /[=/\p{L}\p{M}\p{N}_]/u.test(before) ? 0 : mentionLength(text.slice(at));
    const length = url || mention || 1;
    pieces.push({ kind: url ? 'url' : mention ? 'mention' : 'text', text: text.slice(at, at + length) });
    at += length;
  }
  return pieces;
}

const localPart = (mention: string) => mention.split('@')[1];

export function statusLength(dialect: Dialect, text: string, spoiler = ''): number {
  if (dialect === 'gotosocial') return [...spoiler, ...text].length;
  if (dialect === 'akkoma') return graphemes(spoiler + text);
  const counted = scan(text).map((piece) => {
    if (piece.kind === 'url') return 'x'.repeat(23);
    return piece.kind === 'mention' ? `@${localPart(piece.text)}` : piece.text;
  });
  return graphemes(spoiler + counted.join(''));
}

const escapeHtml = (text: string) =>
  text.replace(/[&<>"']/g, (c) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' })[c]);

function renderPiece({ kind, text }: Piece): string {
  if (kind === 'text') return escapeHtml(text);
  if (kind === 'mention') {
    // A mention shows the account's own spelling of its name, without the host.
    const name = localPart(text).toLowerCase();
    return `<span class="h-card"><a href="https://remote.example/@${name}" class="u-url mention">@<span>${name}</span></a></span>`;
  }
  const prefix = /^\w+:\/\/(www\.)?/.exec(text)[0];
  const rest = [...text.slice(prefix.length)];
  const [shown, hidden] = [rest.slice(0, 30), rest.slice(30)].map((part) => escapeHtml(part.join('')));
  return `<a href="${escapeHtml(text)}" rel="nofollow"><span class="invisible">${prefix}</span><span class="${hidden ? 'ellipsis' : ''}">${shown}</span><span class="invisible">${hidden}</span></a>`;
}

export function renderHtml(text: string): string {
  const html = scan(text.trim())
    .map(renderPiece)
    .join('')
    .replace(/(?<=^|\s)#(\p{L}[\p{L}\p{N}_]*)/gu, '<a href="/tags/$1" class="mention hashtag">#<span>$1</span></a>');
  return html
    .split(/\n{2,}/)
    .map((paragraph) => (paragraph ? `<p>${paragraph.replaceAll('\n', '<br />')}</p>` : ''))
    .join('');
}
