// Everything that the command line prints passes through here, so that no text can drive the terminal.

/** Control characters but for tab and newline, and the marks that reverse the order of what follows. */
const UNSAFE = /[^\P{Cc}\t\n]|[\u202d\u202e]/gu;

export function printable(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** `printable` writes JSON's own escapes, so the value survives. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Progress and hints, which stay out of a script's way. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export async function flush(): Promise<void> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
}
