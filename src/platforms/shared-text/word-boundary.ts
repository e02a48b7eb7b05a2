import { plain, type Span, textOf } from '../../markdown/plain-text/span.js';
import { graphemes } from './graphemes.js';

export type Fits = (spans: readonly Span[]) => boolean;

const words = new Intl.Segmenter('en', { granularity: 'word' });
/** How many graphemes may be given up to end at a word. */
const LONGEST_WORD = 60;

/** The smallest pieces of `spans`, up to a point where they no longer fit, so a huge text is never read to its end. */
export function leadingUnits(spans: readonly Span[], fits: Fits): { units: Span[]; isWhole: boolean } {
  const units: Span[] = [];
  let nextCheck = 256;
  for (const span of spans) {
    for (const text of span.kind === 'text' ? graphemes(span.text) : [span.text]) {
      units.push({ ...span, text });
      if (units.length < nextCheck) continue;
      if (!fits(units)) return { units, isWhole: false };
      nextCheck *= 2;
    }
  }
  return { units, isWhole: true };
}

/** How many of `units` fit, given that all of them do not. */
export function longestStart(units: readonly Span[], fits: Fits): number {
  let low = 0;
  let high = units.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(units.slice(0, middle))) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The longest start of `units` that ends at a word and fits, with its ellipsis. */
export function cutAtWord(units: readonly Span[], fits: Fits): Span[] {
  const most = longestStart(units, (start) => fits(withEllipsis(start)));
  // A shorter text can count for more, where a platform gives addresses a fixed length.
  for (let end = wordEnd(units, most); end > 0; end = wordEnd(units, end - 1)) {
    const cut = withEllipsis(units.slice(0, end));
    if (fits(cut)) return cut;
  }
  return [plain('…')];
}

export function wordEnd(units: readonly Span[], most: number): number {
  const least = Math.max(1, most - LONGEST_WORD);
  for (let end = most; end >= least; end--) if (isSpace(units[end])) return end;
  // Scripts without spaces have words too.
  const segments = words.segment(textOf(units.slice(0, most + LONGEST_WORD)));
  for (let end = most; end >= least; end--) {
    const offset = textOf(units.slice(0, end)).length;
    if (segments.containing(offset)?.index === offset) return end;
  }
  return most;
}

function withEllipsis(units: readonly Span[]): Span[] {
  const end = units.findLastIndex((unit) => !isSpace(unit) && !/^[,;:.…、。]$/.test(unit.text));
  const kept = units.slice(0, end + 1);
  // A platform that finds links by itself would take the ellipsis for part of the address.
  return [...kept, plain(kept.at(-1)?.kind === 'link' ? ' …' : '…')];
}

function isSpace(unit: Span | undefined): boolean {
  return unit?.text.trim() === '';
}
