const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
const WINDOW = 256;

/** Reads a window at a time, because `Intl.Segmenter` takes quadratic time on one long string. */
export function* graphemes(text: string): Generator<string> {
  let start = 0;
  let size = WINDOW;
  while (start < text.length) {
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
  let count = 0;
  for (const _ of graphemes(text)) count++;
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
