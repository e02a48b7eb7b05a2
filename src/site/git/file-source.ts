import type { Queryable } from '../../events/transaction.js';
import type { FileChange } from './command/diff.js';
import type { Git } from './command/run-git.js';
import type { FileContent, FindBlobs } from './commit-files.js';
import type { OwnersFiles } from './take-over/owners-files.js';
import type { TakeOverRules } from './take-over/refuse.js';

/**
 * Called under the lock before each build. The function that it resolves to is then the first to use the build's
 * repeatable-read transaction, so whatever it takes from Postgres comes back if the build fails.
 */
export type FileSource = () => Promise<(db: Queryable) => Promise<FileSet>>;

/** The files that should be on the branch, as one transaction sees them. */
export interface FileSet extends TakeOverRules {
  /** When this differs from the last build's, every file is made again. */
  readonly fingerprint: string;
  /** False when nothing has changed since the last build that was stored. */
  readonly hasChanges: boolean;
  /** Yields every pending file (see stored-state.ts), after marking as pending all that may have changed. */
  files(build: FileBuild): AsyncIterable<FileContent>;
  /** The commit's subject. */
  describe(changes: readonly FileChange[]): string;
  /** Called once the transaction of a build that used `files` has committed. */
  stored?(): void;
}

export interface FileBuild {
  readonly db: Queryable;
  /** Every file may have changed. */
  readonly whole: boolean;
  /** The last build was this process's own, so what it kept in memory still holds. */
  readonly continues: boolean;
  readonly git: Git;
  /** The commit that is built on, which a new branch lacks. */
  readonly tip: string | undefined;
  readonly findBlobs: FindBlobs;
  readonly owners: OwnersFiles;
  /** The source adds the paths that it no longer wants. They are forgotten once the push has removed them. */
  readonly gone: string[];
}
