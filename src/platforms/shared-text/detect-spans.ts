import {
  isWebUrl,
  joinPlain,
  type LinkSpan,
  literal,
  type Span,
  type TextSpan,
} from '../../markdown/plain-text/span.js';
import { isBareAddress } from './bare-domains.js';
import type { Syntax } from './style.js';

/** Chinese and Japanese put no space after punctuation, so theirs ends an address. */
const ADDRESS = String.raw`[^\s<>"、。，！？；：（）「」『』【】《》]`;
const LINK = String.raw`(?<![a-z\d_])(?<link>https?://${ADDRESS}+)`;
const BARE = String.raw`(?<![^\s("“‘])(?:[a-z\d][a-z\d-]{0,62}\.){1,8}[a-z]{2,24}(?![\p{L}\p{M}\p{N}_@-]|\.\w)(?::\d{2,5})?(?:[/?#](?=[^\s.,;:!?)])${ADDRESS}*|/)?`;
const LINKS = new RegExp(LINK, 'giu');
const LINKS_AND_DOMAINS = new RegExp(`${LINK}|${BARE}`, 'giu');

/** So far into a text, in code units, a copy has long been cut. What follows is only counted. */
export const REACH = 50_000;

/** Finds the links, mentions and tags in the prose among `spans`, by one network's rules. */
export function detectSpans(spans: readonly Span[], syntax: Syntax): Span[] {
  const detected: Span[] = [];
  for (const span of withinReach(spans)) {
    if (span.kind !== 'text' || span.isLiteral) detected.push(span);
    else
      for (const piece of withLinks(span, syntax)) {
        // What comes just before a sign decides whether it starts anything.
        const before = detected.at(-1)?.text.slice(-2) ?? '';
        for (const found of piece.kind === 'text' ? withNames(piece, before, syntax) : [piece]) detected.push(found);
      }
  }
  return detected;
}

/** The text beyond `REACH` becomes literal, in as few spans as can be, so that a huge body costs little more. */
function withinReach(spans: readonly Span[]): readonly Span[] {
  let room = REACH;
  for (const [index, span] of spans.entries()) {
    if (span.kind === 'text' && span.text.length > room) {
      // A space is never inside a character or an address.
      const end = span.text.lastIndexOf(' ', room) + 1;
      const beyond = joinPlain([literal(span.text.slice(end))].concat(spans.slice(index + 1)));
      return spans.slice(0, index).concat(
        { ...span, text: span.text.slice(0, end) },
        beyond.map((each) => (each.kind === 'text' ? literal(each.text) : each)),
      );
    }
    room -= span.text.length;
  }
  return spans;
}

export function withLinks(span: TextSpan, { linksBareDomains }: Syntax): Span[] {
  const found: [number, Span][] = [];
  for (const match of span.text.matchAll(linksBareDomains ? LINKS_AND_DOMAINS : LINKS)) {
    const link = linkOf(match);
    if (link) found.push([match.index, link]);
  }
  return divide(span, found);
}

function withNames(span: TextSpan, before: string, syntax: Syntax): Span[] {
  const meant = syntax
    .find(before + span.text)
    .filter(({ index, isAccident }) => index >= before.length && !isAccident);
  return divide(
    span,
    meant.map(({ kind, index, text }) => [index - before.length, { kind, text }]),
  );
}

function divide(whole: TextSpan, found: readonly [index: number, span: Span][]): Span[] {
  const spans: Span[] = [];
  let position = 0;
  for (const [index, span] of found) {
    spans.push({ ...whole, text: whole.text.slice(position, index) }, span);
    position = index + span.text.length;
  }
  return [...spans, { ...whole, text: whole.text.slice(position) }].filter(({ text }) => text);
}

function linkOf({ 0: text, groups }: RegExpMatchArray): LinkSpan | undefined {
  const closing = text.includes('(') ? ".,;:!?'’”…" : ".,;:!?'’”…)";
  let end = text.length;
  while (closing.includes(text.charAt(end - 1))) end--;
  const url = text.slice(0, end);
  if (groups?.link) return isWebUrl(url) ? { kind: 'link', text: url, url } : undefined;
  return isBareAddress(url) ? { kind: 'link', text: url, url: `https://${url}`, isBare: true } : undefined;
}
