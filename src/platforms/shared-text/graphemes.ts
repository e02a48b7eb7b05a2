const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
const WINDOW = 256;
/** Common letters and signs, each one code unit long, of which no two ever form a grapheme together. */
const SIMPLE = String.raw`[\n -~\u00c0-\u02ff\u0391-\u0482\u05d0-\u05ea\u0621-\u064a\u2010-\u2027\u3001\u3002\u3041-\u3096\u30a1-\u30fc\u4e00-\u9fff\uac00-\ud7a3]`;
const SIMPLE_RUN = new RegExp(`(?<=${SIMPLE})${SIMPLE}+(?=${SIMPLE})`, 'g');
const SIMPLE_AHEAD = new RegExp(`${SIMPLE}{16,${WINDOW}}`, 'y');

/** Takes out code units that are each a whole grapheme, so that the slow segmenter need not count them. */
export function withoutSimpleRuns(text: string): string {
  return text.replace(SIMPLE_RUN, '');
}

/** Reads a window at a time, because `Intl.Segmenter` takes quadratic time on one long string. */
export function* graphemes(text: string): Generator<string> {
  let start = 0;
  let size = WINDOW;
  while (start < text.length) {
    SIMPLE_AHEAD.lastIndex = start;
    // The last of a simple run may have a mark after it.
    const simple = SIMPLE_AHEAD.exec(text)?.[0].slice(0, -1);
    if (simple) {
      start += simple.length;
      yield* simple;
      continue;
    }
    const end = start + size + ((text.codePointAt(start + size - 1) ?? 0) > 0xffff ? 1 : 0);
    const found = Array.from(segmenter.segment(text.slice(start, end)), ({ segment }) => segment);
    // The last one may go on past the window.
    if (end < text.length) found.pop();
    size = found.length > 0 ? WINDOW : size * 2;
    for (const grapheme of found) {
      start += grapheme.length;
      yield grapheme;
    }
  }
}

export function countGraphemes(text: string): number {
  const rest = withoutSimpleRuns(text);
  let count = text.length - rest.length;
  for (const _ of graphemes(rest)) count++;
  return count;
}

/** At most `limit` graphemes, the last of them an ellipsis if any were left out. */
export function shorten(text: string, limit: number, maxBytes = Infinity): string {
  const kept: string[] = [];
  let bytes = 0;
  for (const grapheme of graphemes(text)) {
    bytes += Buffer.byteLength(grapheme);
    if (kept.length === limit || bytes > maxBytes - Buffer.byteLength('…')) {
      return `${kept
        .slice(0, limit - 1)
        .join('')
        .trimEnd()}…`;
    }
    kept.push(grapheme);
  }
  return text;
}
