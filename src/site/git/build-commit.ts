import type { Pool } from 'pg';
import { inTransaction } from '../../events/transaction.js';
import type { SitePost } from '../../posts/model/site-post.js';
import type { SiteSnapshot, SiteSource } from '../../posts/store/site-source.js';
import { renderStaleFiles } from '../pages/changes/find-stale-pages.js';
import { countLists, type PageCounts } from '../pages/lists/page-counts.js';
import type { PageTools } from '../pages/planned-files.js';
import type { Checkout } from './checkout/open.js';
import { blobsOf, type Commit, commitFiles } from './commit-files.js';
import { loadState, markKnownPending, markNotWritten, saveState } from './stored-state.js';
import { changedSince, type OwnersFiles, readOwnership, withUnpushed } from './take-over/owners-files.js';
import { goProgramFiles, refuseTakeOver } from './take-over/refuse.js';

export interface Builder {
  readonly pool: Pool;
  source(): Promise<SiteSource>;
  /** `fingerprint` changes when every page may have. */
  printer(pages: readonly SitePost[]): PageTools & { fingerprint: string };
}

export interface BuiltCommit extends Commit {
  readonly base: string | undefined;
  readonly generation: number;
  readonly tallies: PageCounts;
  /** Those that the commit leaves. */
  readonly owners: OwnersFiles;
  /** Paths for the ledger to forget once the commit is pushed. */
  readonly gone: readonly string[];
}

export interface BuildOptions {
  readonly branch: string;
  /** The branch's tip on the remote. */
  readonly base: string | undefined;
  readonly afresh: boolean;
  /** The owner has agreed to lose any file that is in the way. */
  readonly takeOver: boolean;
  readonly last: BuiltCommit | undefined;
}

/**
 * Commits what has changed since the last push on top of `base`, or returns `last` if that is still good.
 * One transaction takes the marks of changed posts and marks their files as pending, so a crash loses neither.
 */
export async function buildCommit(builder: Builder, checkout: Checkout, options: BuildOptions): Promise<BuiltCommit> {
  const { branch, base, afresh, takeOver, last } = options;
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
    const moved = await changedSince(checkout.git, state.base, base);
    if (afresh || moved === 'all') await markKnownPending(db);
    else if (moved.length > 0) await markKnownPending(db, moved);
    let owners = previous?.base === base ? previous?.owners : undefined;
    if (!owners) {
      const found = await readOwnership(db, checkout.git, base, moved);
      await markNotWritten(db, found.disowned);
      owners = found.owners;
    }

    const gone: string[] = [];
    const tallies = previous ? new Map(previous.tallies) : await countLists(db);
    const findBlobs = blobsOf(checkout, base);
    const made = await commitFiles(
      checkout,
      base,
      renderStaleFiles({ db, snapshot, tools: printer, pageCounts: tallies, whole, gone, owners, findBlobs }),
    );
    const paths = made.changes.map(({ path }) => path);
    // A refusal ends the transaction, which forgets that this build marked those files as synd's.
    if (!takeOver) {
      const { head } = checkout.refs;
      const isAhead = checkout.isOwners && checkout.refs.branch === branch && ![base, last?.commit].includes(head);
      const inTheWay = head && isAhead ? await withUnpushed(checkout.git, owners, head, base) : owners;
      const hasMoved = !base || base !== state.base;
      const consented = (): Promise<string[]> => consentedFiles(snapshot, inTheWay);
      await refuseTakeOver({ ...checkout, branch, tip: base, owners: inTheWay, paths, hasMoved, consented });
    }
    return { ...made, base, generation, tallies, gone, owners: owners.without(paths) };
  });
}

async function consentedFiles(snapshot: SiteSnapshot, owners: OwnersFiles): Promise<string[]> {
  const posts = (await snapshot.fromGoProgram?.()) ?? [];
  const changed = new Set(snapshot.changed);
  const isJustImported = posts.every(({ id }) => changed.has(id));
  return goProgramFiles(
    posts.map(({ path }) => path),
    owners,
    isJustImported,
  );
}
