import type { Content } from './content.js';

// Bytes, since that is how file systems limit a name.
const MAX_BYTES = 80;
const NOTE_WORDS = 8;

export function slugFor({ title, body, kind }: Content): string {
  const noteText = body
    .slice(0, 2000)
    .replace(/\]\([^)]*\)/g, ' ')
    .replace(/https?:\/\/\S+/g, ' ');
  return (
    slugify(wordsOf(title)) || slugify(wordsOf(noteText).slice(0, NOTE_WORDS)) || (kind === 'image' ? 'photo' : 'note')
  );
}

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
