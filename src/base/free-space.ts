import { existsSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';

export const MB = 2 ** 20;
const FULL_BYTES = MB;
const LOW_BYTES = 500 * MB;
const FEWEST_FILES = 16;

export interface Space {
  readonly folder: string;
  readonly state: 'enough' | 'low' | 'full';
  /** Such as "3 MB free". */
  readonly left: string;
}

/** Undefined when the file system does not tell. A folder that is yet to be made counts as its parent. */
export function spaceIn(folder: string, fullBytes = FULL_BYTES): Space | undefined {
  let existing = folder;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    const { bavail, bsize, blocks, files, ffree } = statfsSync(existing);
    if (blocks === 0) return undefined;
    if (files > 0 && ffree < FEWEST_FILES) return { folder, state: 'full', left: 'no room for more files (inodes)' };
    const bytes = bavail * bsize;
    const left = bytes < 1024 * MB ? `${Math.floor(bytes / MB)} MB` : `${(bytes / 1024 / MB).toFixed(1)} GB`;
    return { folder, state: bytes < fullBytes ? 'full' : bytes < LOW_BYTES ? 'low' : 'enough', left: `${left} free` };
  } catch {
    return undefined;
  }
}
