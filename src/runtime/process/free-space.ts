import { join } from 'node:path';
import { SettingError } from '../../base/errors.js';
import { MB, type Space, spaceIn } from '../../base/free-space.js';
import type { Settings } from '../settings/index.js';

// Postgres writes its write-ahead log in files of 16 MB, and stops when the next one does not fit.
const POSTGRES_FULL_BYTES = 17 * MB;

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

/** A start on a full disk would fail halfway, with an obscure error from whichever part wrote first. */
export function refuseFullDisk(settings: Settings): void {
  const space = leastSpace(settings);
  if (space?.state === 'full') throw new SettingError(`${describeFull(space)} Free some space, and try again.`);
}
