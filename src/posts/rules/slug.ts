import { firstWordsOf } from '../../markdown/words.js';
import { pagePathOf } from '../model/address.js';
import type { Content } from '../model/content.js';

// The limit is in bytes, because that is how file systems limit a name.
const MAX_BYTES = 80;
const NOTE_WORDS = 8;

/** The path that the content suggests for its page. Another post may have that path already. */
export function pathFor(content: Content): string {
  const slug = slugFor(content);
  return content.standalone ? (pagePathOf(slug) ?? `${slug}-page/`) : `posts/${slug}/`;
}

export function slugFor({ slug, title, body, kind, response, photoUrls, contentWarning }: Content): string {
  // An address shows wherever the post is linked, so it gives away nothing that a warning folds.
  const noteText = (): string => (contentWarning ? '' : firstWordsOf(body).replace(/https?:\/\/\S+/g, ' '));
  return (
    slugOf(slug) ||
    slugOf(title) ||
    slugify(wordsOf(noteText()).slice(0, NOTE_WORDS)) ||
    (response && slugOf(`${response.type} ${URL.canParse(response.url) ? new URL(response.url).hostname : ''}`)) ||
    (kind === 'image' || photoUrls?.length ? 'photo' : 'note')
  );
}

export const slugOf = (text: string): string => slugify(wordsOf(text));

function wordsOf(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    // Accents go from Latin letters only: in other scripts, marks are part of the spelling.
    .replace(/(?<=\p{Script=Latin})\p{M}+|['’]|\p{Default_Ignorable_Code_Point}/gu, '')
    .normalize('NFC');
  return plain.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];
}

function slugify(words: string[]): string {
  const whole = words.join('-');
  if (Buffer.byteLength(whole) <= MAX_BYTES) return whole;
  const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(MAX_BYTES));
  return whole.slice(0, read).replace(/-[^-]*$/, '');
}
