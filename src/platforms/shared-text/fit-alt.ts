import { graphemes } from './graphemes.js';

export function fitAlt(alt: string, limit: number): string {
  // Servers count code points, and a form sends each line break as two.
  const lengthOf = (text: string): number => [...text.replace(/\r\n?|\n/g, '\r\n')].length;
  if (lengthOf(alt) <= limit) return alt;
  let kept = '';
  let room = limit - 1;
  for (const grapheme of graphemes(alt)) {
    room -= lengthOf(grapheme);
    if (room < 0) break;
    kept += grapheme;
  }
  return `${kept.trimEnd()}…`;
}
