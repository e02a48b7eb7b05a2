import { type IncomingMessage, request } from 'node:http';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { FetchError } from './errors.js';

export interface Outgoing {
  readonly method: string;
  readonly headers: Headers;
  readonly body: string | undefined;
}

const DECODERS = new Map([
  ['gzip', promisify(gunzip)],
  ['x-gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

export function send(socket: Socket, url: URL, outgoing: Outgoing, signal: AbortSignal): Promise<IncomingMessage> {
  const headers = { ...Object.fromEntries(outgoing.headers), host: url.host };
  const options = { method: outgoing.method, path: url.pathname + url.search, headers, signal };
  return new Promise((resolve, reject) => {
    request({ ...options, createConnection: () => socket }, resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('the connection closed before an answer')))
      .end(outgoing.body);
  });
}

export function headersOf({ headersDistinct }: IncomingMessage): Headers {
  return new Headers(
    Object.entries(headersDistinct).flatMap(([name, values = []]) => values.map((value) => [name, value])),
  );
}

/** `maxBytes` holds both on the wire and after decompression. */
export async function readText(answer: IncomingMessage, url: URL, maxBytes: number): Promise<string> {
  const tooLarge = new FetchError('too_large', `The answer of ${url.host} is larger than ${maxBytes} bytes.`);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of answer) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  const decode = size > 0 && DECODERS.get(answer.headers['content-encoding']?.toLowerCase() ?? '');
  const raw = Buffer.concat(chunks);
  try {
    return decodeText(decode ? await decode(raw, { maxOutputLength: maxBytes }) : raw, answer.headers['content-type']);
  } catch (error) {
    throw (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge : error;
  }
}

function decodeText(bytes: Buffer, type = ''): string {
  const declared = /charset=["']?([\w-]+)/i.exec(type);
  const inPage = /<meta[^>]+charset=["']?([\w-]+)/i.exec(bytes.toString('latin1', 0, 1024));
  try {
    return new TextDecoder((declared ?? inPage)?.[1]).decode(bytes);
  } catch {
    return bytes.toString();
  }
}
