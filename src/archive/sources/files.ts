import { realpathSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { invalid } from '../../posts/rules/text-fields.js';

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file at `name`, or null. An export must not be able to publish a file from outside its own folder. */
export function fileInside(folder: string, name: string): string | null {
  const path = join(folder, name);
  return isFile(path) && realpathSync(path).startsWith(join(realpathSync(folder), sep)) ? path : null;
}

export async function readHead(path: string): Promise<Buffer> {
  const file = await open(path).catch((error: unknown) => {
    throw invalid(`Cannot read ${path} (${messageOf(error)}). Check its permissions.`);
  });
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64 * 1024));
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
