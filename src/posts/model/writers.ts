import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../../client/types.js';
import { awaitsReview, type Post } from './post.js';

/** Everyone who had a hand in what waits for approval. */
export function writersOf(post: Post): Actor[] {
  // A withdrawn or restored text is still its author's, though it was approved before.
  return awaitsReview(post) ? withWriter(post.writers, post.revisedBy) : [];
}

/** The writers other than `reader`, whose changes `reader` has to see before approving. */
export function otherWriters(post: Post, reader: Actor): Actor[] {
  return writersOf(post).filter((writer) => !isDeepStrictEqual(writer, reader));
}

export function withWriter(writers: readonly Actor[], writer: Actor): Actor[] {
  return writers.some((each) => isDeepStrictEqual(each, writer)) ? [...writers] : [...writers, writer];
}
