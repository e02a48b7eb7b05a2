import { readText } from '../../markdown/read.js';
import { searchedIn } from '../../markdown/words.js';
import type { Content } from '../model/content.js';

// A tsvector holds 1 MB at most.
const SEARCHED_CHARACTERS = 100_000;
// These scripts put no spaces between words, so the word index cannot find them.
const UNSPACED = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}\p{Extended_Pictographic}]/u;
// Postgres would skip `<String>` as a tag, and take `tea/coffee` or `list.map` for one word.
const PUNCTUATION = /[!-/:-@[-`{-~]+/g;

/** What search reads of a post: its words, and its whole text if some of that has no spaces. */
export function searchIndexOf({ kind, title, abstract, tags, images, body }: Content): {
  words: string;
  unspaced: string | null;
} {
  const shown = searchedIn(readText(body.slice(0, 2 * SEARCHED_CHARACTERS), { breaks: kind !== 'long' }).tree);
  const text = [title, abstract, ...tags, ...images.map(({ alt }) => alt), shown].join('\n');
  // Past the part that is read, the source stands in for the text.
  const whole = text + body.slice(2 * SEARCHED_CHARACTERS);
  return {
    words: text.slice(0, SEARCHED_CHARACTERS).replace(PUNCTUATION, ' '),
    unspaced: UNSPACED.test(whole) ? whole : null,
  };
}

/** The SQL condition that a post holds a word, or one that starts with it. */
export function holds(word: string, bind: (value: string) => string): string {
  if (UNSPACED.test(word)) return `strpos(unspaced, ${bind(word)}) > 0`;
  const parts = word.split(PUNCTUATION).filter(Boolean);
  return `words @@ to_tsquery('simple', ${bind(parts.map((part) => `'${part}':*`).join(' & '))})`;
}
