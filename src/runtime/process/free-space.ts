import { existsSync, statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SettingError } from '../../base/errors.js';
import type { Settings } from '../settings/index.js';

const MB = 2 ** 20;
const FULL_BYTES = MB;
// Postgres makes its log in files of 16 MB, and stops when the next does not fit.
const POSTGRES_FULL_BYTES = 17 * MB;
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

/** Of the folders that synd writes to, which may be on different disks, the one that is worst off. */
export function leastSpace({ home, site, databaseUrl }: Settings): Space | undefined {
  const spaces = [
    spaceIn(home),
    databaseUrl ? undefined : spaceIn(join(home, 'postgres'), POSTGRES_FULL_BYTES),
    spaceIn(site.dir ?? join(home, 'site')),
  ];
  const inState = (state: Space['state']): Space | undefined => spaces.find((space) => space?.state === state);
  return inState('full') ?? inState('low') ?? inState('enough');
}

export const describeFull = ({ folder, left }: Space): string => `The disk is full: ${folder} has ${left}.`;

/** A start on a full disk would fail halfway, in the words of whichever part wrote first. */
export function refuseFullDisk(settings: Settings): void {
  const space = leastSpace(settings);
  if (space?.state === 'full') throw new SettingError(`${describeFull(space)} Free some space, and try again.`);
}
