import { Refusal } from './errors.js';

/** Decodes UTF-8 or UTF-16, drops a byte-order mark, and turns every line end into `\n`. */
export function decodeText(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  if (looksBinary(text)) {
    throw new Refusal('invalid', `${name} is a binary file, not text. Give a Markdown or plain text file.`);
  }
  if (!isValid(bytes, encoding)) {
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    throw new Refusal(
      'invalid',
      `${name}, line ${line}: the text is not valid ${encoding.toUpperCase()}. Save the file as UTF-8 and try again.`,
    );
  }
  return text;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // UTF-16 without a mark: the high byte of each Latin letter is zero, and hardly any low byte is.
  const head = bytes.subarray(0, 1024);
  const zeros = (side: number): number => head.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 4 || Math.min(even, odd) >= head.length / 20) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function looksBinary(text: string): boolean {
  if (text.includes('\0') || text.startsWith('%PDF-')) return true;
  const head = text.slice(0, 4096);
  // Escapes and form feeds turn up in pasted terminal output, which is still text.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is counted
  const controls = head.match(/[\x01-\x06\x0e-\x1a\x1c-\x1f]/g)?.length ?? 0;
  return controls > 1 && controls > head.length / 50;
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
