/** Control characters but for tab and newline, and the marks that reverse the order of what follows. */
const UNSAFE = /[^\P{Cc}\t\n]|[\u202d\u202e]/gu;

/** Makes text safe to write to a terminal. */
export function printable(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
