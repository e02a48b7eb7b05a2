import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline as connect } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import tar from 'tar-stream';
import yauzl from 'yauzl';
import { fileInside, readHead } from '../files.js';

export type Packing = 'zip' | 'tar' | 'outbox';

export interface MediaFiles {
  read(name: string): Promise<Buffer | null>;
  close(): Promise<void>;
}

/** A server's storage settings put their own prefix before this part, in an address and in the archive. */
export const mediaName = (path: string): string => path.replace(/^.*?(?=media_attachments\/)|^\/+/, '');

type Packed = AsyncGenerator<{ name: string; open(): Promise<AsyncIterable<Uint8Array>> }>;

async function* zipFiles(path: string): Packed {
  const zip = await yauzl.openPromise(path);
  for await (const entry of zip.eachEntry())
    yield { name: entry.fileName, open: () => zip.openReadStreamPromise(entry) };
}

async function* tarFiles(path: string): Packed {
  const extract = tar.extract();
  const unzip = (await readHead(path))[0] === 0x1f ? [createGunzip()] : [];
  // A fault in any of the streams ends the loop below with that error.
  connect([createReadStream(path), ...unzip, extract as unknown as NodeJS.WritableStream], () => {});
  for await (const entry of extract) {
    if (entry.header.type === 'file')
      yield { name: entry.header.name, open: async () => entry as AsyncIterable<Uint8Array> };
    entry.resume();
  }
}

const packedFiles = (path: string, packing: Packing): Packed => (packing === 'zip' ? zipFiles(path) : tarFiles(path));

export async function readOutbox(path: string, packing: Packing): Promise<Buffer | null> {
  if (packing === 'outbox') return readFile(path);
  for await (const { name, open } of packedFiles(path, packing)) {
    if (/(^|\/)outbox\.json$/.test(name)) return buffer(await open());
  }
  return null;
}

/** Packed images go to a temporary folder, under numbers, so that no name in an archive decides where a file lands. */
export async function openMedia(path: string, packing: Packing, wanted: ReadonlySet<string>): Promise<MediaFiles> {
  const contentOf = async (file: string | null | undefined): Promise<Buffer | null> => (file ? readFile(file) : null);
  if (packing === 'outbox')
    return { read: (name) => contentOf(fileInside(dirname(path), name)), close: async () => {} };

  const folder = await mkdtemp(join(tmpdir(), 'synd-import-'));
  const close = (): Promise<void> => rm(folder, { recursive: true, force: true });
  const files = new Map<string, string>();
  try {
    for await (const { name, open } of packedFiles(path, packing)) {
      if (!wanted.has(mediaName(name)) || files.has(mediaName(name))) continue;
      const file = join(folder, String(files.size));
      await pipeline(await open(), createWriteStream(file));
      files.set(mediaName(name), file);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { read: (name) => contentOf(files.get(name)), close };
}
