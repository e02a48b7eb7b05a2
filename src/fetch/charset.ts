import { isAscii, isUtf8 } from 'node:buffer';

// The standard asks for a page's charset within 1,024 bytes, but browsers find it later too, and pages rely on that.
const DECLARED_WITHIN = 64 * 1024;
const IN_DOCUMENT =
  /<!--.*?(?:-->|$)|<(?:meta\s[^<>]{0,200}?charset|\?xml\s[^<>]{0,50}?encoding)\s*=\s*["']?([\w:.-]+)/gis;

/** Takes the charset from a byte-order mark, else the Content-Type, else the document, else the look of the bytes. */
export function decodeBody(bytes: Buffer, contentType = ''): string {
  const encoding =
    markedEncoding(bytes) ??
    knownEncoding(/charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1]) ??
    // Other charsets are hardly ever valid UTF-8 by chance, while a converted page often keeps its old declaration.
    (isUtf8(bytes) && !isAscii(bytes) ? 'utf-8' : declaredEncoding(bytes)) ??
    (looksLikeUtf8(bytes) ? 'utf-8' : 'windows-1252');
  // Without `stream`, some releases of Node read Windows-1252 as Latin-1. It also drops a last character that was cut.
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  return start.startsWith('feff') ? 'utf-16be' : undefined;
}

function declaredEncoding(bytes: Buffer): string | undefined {
  for (const [, label] of bytes.toString('latin1', 0, DECLARED_WITHIN).matchAll(IN_DOCUMENT)) {
    const encoding = knownEncoding(label);
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if (encoding) return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  }
  return undefined;
}

function knownEncoding(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** A few bad bytes are allowed, as when a template or the size limit has cut a character in two. */
function looksLikeUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  let balance = 0;
  for (const character of new TextDecoder().decode(bytes, { stream: true })) {
    if (character > '\x7f') balance += character === '\ufffd' ? -1 : 1;
  }
  return balance >= 0;
}
