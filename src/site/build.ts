import type { Pool } from 'pg';
import { inTransaction, type Queryable } from '../events/transaction.js';
import type { SitePost, SiteSource } from '../posts/ports.js';
import type { Checkout } from './checkout.js';
import { blobsOf, type Commit, commitSite } from './commit.js';
import { GitFailure } from './git.js';
import { distrustFiles, loadState, saveState } from './ledger.js';
import { outputsOf } from './outputs.js';
import type { Printer } from './parts.js';
import { countLists, type Tallies } from './tallies.js';
import { diff } from './working-tree.js';

export interface Builder {
  readonly pool: Pool;
  source(): Promise<SiteSource>;
  /** `fingerprint` changes when every page may have. */
  printer(pages: readonly SitePost[]): Printer & { fingerprint: string };
}

export interface Draft extends Commit {
  readonly base: string | undefined;
  readonly generation: number;
  readonly tallies: Tallies;
  /** Paths for the ledger to forget once the commit is pushed. */
  readonly gone: readonly string[];
}

/**
 * Commits what has changed since the last push on top of `base`, or returns `last` if that is still good.
 * One transaction takes the marks of changed posts and marks their files as pending, so a crash loses neither.
 */
export async function buildDraft(
  builder: Builder,
  checkout: Checkout,
  { base, afresh, last }: { base: string | undefined; afresh: boolean; last: Draft | undefined },
): Promise<Draft> {
  const source = await builder.source();
  return inTransaction(builder.pool, async (db) => {
    await db.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL jit = off');
    const snapshot = await source.snapshot(db);
    const state = await loadState(db);
    const printer = builder.printer(snapshot.pages);
    const fingerprint = `${printer.fingerprint} ${source.fingerprint}`;
    const whole = afresh || fingerprint !== state.fingerprint;
    const previous = !whole && last?.generation === state.generation ? last : undefined;
    if (previous && snapshot.changed.length === 0 && previous.base === base) return previous;

    const generation = state.generation + 1;
    await saveState(db, { ...state, generation, fingerprint, base: base ?? null });
    if (afresh || !base || !state.base) await distrustFiles(db);
    else if (base !== state.base) await distrustChanged(db, checkout, state.base, base);
    const gone: string[] = [];
    const tallies = previous ? new Map(previous.tallies) : await countLists(db);
    const outputs = outputsOf({ db, snapshot, printer, tallies, whole, gone, findBlobs: blobsOf(checkout, base) });
    return { ...(await commitSite(checkout, base, outputs)), base, generation, tallies, gone };
  });
}

/** Someone else has pushed, or a push of synd's went unrecorded. */
async function distrustChanged(db: Queryable, checkout: Checkout, from: string, to: string): Promise<void> {
  const changes = await diff(checkout, from, to).catch((error: unknown) => {
    // The remote has lost that commit, or is another one.
    if (!(error instanceof GitFailure)) throw error;
  });
  await distrustFiles(
    db,
    changes?.map(({ path }) => path),
  );
}
