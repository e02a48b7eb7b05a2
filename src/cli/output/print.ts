import { printable } from '../../client/printable.js';

// Everything that the command line prints passes through here, so that no text can drive the terminal.

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** `printable` escapes control characters in the way that JSON does, so the output still parses to the same value. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Progress and hints go to stderr, so that they stay out of the output that a script reads. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export async function flush(): Promise<void> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
}
