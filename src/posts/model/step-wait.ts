import type { Wait } from '../../base/waits.js';

/** For work on the site that belongs to no post, `postId` is empty. */
export interface WaitKey {
  readonly postId: string;
  readonly step: string;
  readonly jobId: string;
}

export interface StoredWait extends WaitKey {
  /** Null when the step has named nothing that it waits for. */
  readonly wait: Wait | null;
  /** False between two tries. */
  readonly running: boolean;
  readonly since: Date;
}

/** Since when a post has had work owed and no event. `version` is the post's at the time of reading. */
export interface QuietPost {
  readonly id: string;
  readonly version: number;
  readonly since: Date;
}
