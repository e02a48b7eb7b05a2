import { QUOTE, type Span, STRIKE, textOf } from '../../markdown/plain-text/span.js';
import { type Fits, leadingUnits, longestStart, wordEnd } from './word-boundary.js';

const MAX_PARTS = 25;
/** A part ends at a paragraph or a line only if that leaves it this full. */
const LEAST_SHARE = 0.4;
const sentences = new Intl.Segmenter('en', { granularity: 'sentence' });
/** A full stop that ends no sentence: after a title, an initial, an abbreviation or a list's number. */
const FALSE_STOP = /(?:(?:^|[\s(.])(?:Mrs?|Ms|Dr|Prof|St|vs|cf|e\.g|i\.e|[A-HJ-Z])|(?:^|\n) *\d+)\. *$/;
/** The marks of the quotations and lists that a line is in. */
const LINE_MARKS = /^(?:[ >•]|\d+\. )*/;

/**
 * Splits `spans` into messages. All but the last fit. The last holds all that is left, which is too much
 * when the thread has reached its greatest length or met something that cannot be divided.
 */
export function splitThread(spans: readonly Span[], fitsPart: (index: number) => Fits): Span[][] {
  const parts: Span[][] = [];
  let rest = [...spans];
  while (parts.length < MAX_PARTS - 1) {
    const fits = fitsPart(parts.length);
    const { units, isWhole } = leadingUnits(rest, fits);
    if (isWhole && fits(units)) break;
    const part = firstPart(units, fits);
    if (!part) break;
    parts.push(part);
    rest = continuation(part, rest);
    if (rest.length === 0) return parts;
  }
  return [...parts, rest];
}

function firstPart(units: readonly Span[], fits: Fits): Span[] | undefined {
  const upTo = (end: number): Span[] => units.slice(0, units.slice(0, end).findLastIndex(hasWords) + 1);
  const most = longestStart(units, (start) => fits(upTo(start.length)));
  // Each is tried, since a shorter text can count for more where a platform gives addresses a fixed length.
  for (const end of breaks(units, most)) {
    const part = upTo(end);
    if (part.length > 0 && fits(part)) return part;
  }
  return undefined;
}

/** The places where a part could end, the best first. */
function* breaks(units: readonly Span[], most: number): Generator<number> {
  const ends = Array.from({ length: most }, (_, index) => most - index);
  const late = ends.filter((end) => end >= most * LEAST_SHARE && units[end]?.text === '\n');
  yield* late.filter((end) => units[end + 1]?.text === '\n');
  yield* late;

  const text = textOf(units);
  const starts = new Set(Array.from(sentences.segment(text), ({ index }) => index));
  const offsets = [0];
  for (const unit of units) offsets.push((offsets.at(-1) ?? 0) + unit.text.length);
  yield* ends.filter((end) => {
    const offset = offsets[end] ?? 0;
    if (!starts.has(offset)) return false;
    // In scripts with spaces, a stop with none after it is inside a name or an address.
    const before = text.slice(Math.max(0, offset - 12), offset);
    return !FALSE_STOP.test(before) && !/[!-~]$/.test(before);
  });
  yield wordEnd(units, most);
  yield* ends;
}

/** Spaces and the marks of a quotation do not count. */
function hasWords(span: Span): boolean {
  return span.text.trim() !== '' && !(span.kind === 'text' && span.mark === 'quote');
}

/** What follows `part`, which is the start of `spans`. A quotation or struck words that go on are marked again. */
function continuation(part: readonly Span[], spans: readonly Span[]): Span[] {
  const sent = textOf(part);
  let skip = sent.length;
  let skipped = sent;
  for (const [index, span] of spans.entries()) {
    const left = span.text.slice(skip);
    skip = Math.max(0, skip - span.text.length);
    const first = { ...span, text: left.trimStart() };
    if (!hasWords(first)) {
      skipped += left;
      continue;
    }
    skipped += left.slice(0, left.length - first.text.length);
    const quotes = LINE_MARKS.exec(skipped.slice(skipped.lastIndexOf('\n') + 1))?.[0].match(/>/g) ?? [];
    const isStruck = textOf(part.filter((unit) => unit.kind === 'text' && unit.mark === 'strike')).length % 4 > 0;
    const marks = [...quotes.map(() => QUOTE), ...(isStruck ? [STRIKE] : [])];
    return [...marks, first].concat(spans.slice(index + 1));
  }
  return [];
}
