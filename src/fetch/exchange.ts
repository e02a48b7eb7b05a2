import { type IncomingMessage, request } from 'node:http';
import type { Socket } from 'node:net';
import type { Transform } from 'node:stream';
import { constants, createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';

export interface OutgoingRequest {
  readonly method: string;
  readonly headers: Headers;
  readonly body: string | undefined;
}

// A body that was cut at the size limit lacks its ending, which the decoder must not treat as an error.
const zlibEnd = (isCut: boolean): object => (isCut ? { finishFlush: constants.Z_SYNC_FLUSH } : {});
const DECODERS = new Map<string, (isCut: boolean) => Transform>([
  ['gzip', (isCut) => createGunzip(zlibEnd(isCut))],
  ['x-gzip', (isCut) => createGunzip(zlibEnd(isCut))],
  ['deflate', (isCut) => createInflate(zlibEnd(isCut))],
  ['br', (isCut) => createBrotliDecompress(isCut ? { finishFlush: constants.BROTLI_OPERATION_FLUSH } : {})],
]);

export function send(
  socket: Socket,
  url: URL,
  outgoing: OutgoingRequest,
  signal: AbortSignal,
): Promise<IncomingMessage> {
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

/** Stops at `maxBytes`, both on the wire and after decompression. */
export async function readBytes(answer: IncomingMessage, maxBytes: number): Promise<{ bytes: Buffer; isCut: boolean }> {
  const raw = await firstBytes(answer, maxBytes);
  const decoder = raw.bytes.length > 0 && DECODERS.get(answer.headers['content-encoding']?.toLowerCase() ?? '');
  const { bytes, isCut } = decoder ? await firstBytes(decoder(raw.isCut).end(raw.bytes), maxBytes) : raw;
  return { bytes, isCut: isCut || raw.isCut };
}

async function firstBytes(stream: AsyncIterable<Buffer>, most: number): Promise<{ bytes: Buffer; isCut: boolean }> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > most) break;
  }
  return { bytes: Buffer.concat(chunks, Math.min(size, most)), isCut: size > most };
}
