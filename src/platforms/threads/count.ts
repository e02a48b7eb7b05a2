import { graphemes, withoutSimpleRuns } from '../shared-text/graphemes.js';

const EMOJI = /[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}]|\u20e3/u;

/** An emoji counts as its UTF-8 bytes. Meta does not define a character, so the rest counts high, in UTF-16 units. */
export function countText(text: string): number {
  const rest = withoutSimpleRuns(text);
  let count = text.length - rest.length;
  for (const grapheme of graphemes(rest)) count += EMOJI.test(grapheme) ? Buffer.byteLength(grapheme) : grapheme.length;
  return count;
}

/** A repeated link counts once. */
export function countLinks(text: string): number {
  const links = text.match(/(?:https?:\/\/|\bwww\.)[^\s<>"]*[^\s<>".,;:!?)…]/gi);
  return new Set(links).size;
}
