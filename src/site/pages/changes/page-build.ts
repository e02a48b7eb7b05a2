import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Queryable } from '../../../events/transaction.js';
import type { SitePost, SiteSnapshot } from '../../../posts/model/site-post.js';
import type { FindBlobs } from '../../git/commit-files.js';
import type { OwnersFiles } from '../../git/owners-files.js';
import type { Tallies } from '../lists/page-counts.js';
import { filesOfGone, type PlannedFile, type Printer } from '../planned-files.js';

export interface Job {
  readonly db: Queryable;
  readonly snapshot: SiteSnapshot;
  readonly printer: Printer;
  readonly findBlobs: FindBlobs;
  readonly owners: OwnersFiles;
  /** Kept up to date as the lists change. */
  readonly tallies: Tallies;
  /** Every page may have changed. */
  readonly whole: boolean;
  /** Filled with the paths that nothing asks for any more. */
  readonly gone: string[];
}

const BATCH = 100;
const BREATH_MS = 4;

export function* batches<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH) yield items.slice(start, start + BATCH);
}

/** Await the result between pieces of a long computation, so that queries and requests move meanwhile. */
export function breather(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < BREATH_MS) return;
    await nextTurn();
    last = performance.now();
  };
}

export async function goneFiles(
  { snapshot, printer }: Job,
  ids: readonly string[],
  shown: readonly SitePost[],
): Promise<PlannedFile[]> {
  const gone = shown.length < ids.length ? await snapshot.gone?.(ids) : [];
  return gone?.flatMap((post) => filesOfGone(printer, post)) ?? [];
}
