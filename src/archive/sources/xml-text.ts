import { createReadStream } from 'node:fs';
import { TextDecoder } from 'node:util';
import { invalid } from '../../posts/rules/text-fields.js';
import { readHead } from './files.js';

// XML forbids these, and real exports hold them all the same.
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is removed
export const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;

function encodingOf(head: Buffer): string {
  const mark = head.toString('hex', 0, 3);
  if (/^(fffe|3c00)/.test(mark)) return 'utf-16le';
  if (/^(feff|003c)/.test(mark)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(head.toString('latin1'))?.[1];
  // A declaration that can be read a byte at a time is not in UTF-16, whatever it says.
  return declared && !/^utf-?16/i.test(declared) ? declared : 'utf-8';
}

/** The name of the root element, or '' when the file does not start as XML does. */
export function sniffXml(head: Buffer): { root: string; text: string } {
  const encoding = encodingOf(head);
  const text = new TextDecoder(encoding.startsWith('utf-16') ? encoding : 'utf-8').decode(head);
  return { root: rootElement(text), text };
}

export function rootElement(text: string): string {
  const bare = text.slice(0, 65_536).replace(/<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(\[.*?\])?\s*>/gis, '');
  return /^\s*<([\w:]+)/.exec(bare)?.[1] ?? '';
}

/** An XML file's text, piece by piece, from its declared encoding. */
export async function* xmlText(path: string): AsyncGenerator<string> {
  const encoding = encodingOf(await readHead(path));
  let started = false;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    for await (const bytes of createReadStream(path)) {
      const text = decoder.decode(bytes, { stream: true }).replace(FORBIDDEN, '');
      yield started ? text : text.trimStart();
      started = true;
    }
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('ERR_ENCODING')) throw error;
    throw invalid(
      `${path} cannot be read as ${encoding}. Name its real encoding in the first line, as in <?xml version="1.0" encoding="windows-1252"?>.`,
    );
  }
}
