import { Refusal } from '../base/errors.js';
import type { Post, PostChanges } from '../client/types.js';
import { isPrivate, type PostAccess } from './post-access.js';

export const PAGE_CHARACTERS = 16_000;

export interface Reader {
  readonly access: PostAccess;
  get(id: string): Promise<Post>;
  /** Notes that the model has the post's body from `offset` to `end`. */
  saw(post: Post, offset?: number, end?: number): void;
  /** Changes a draft, provided that it is still as the model last saw it. */
  revise(id: string, changesTo: (post: Post) => PostChanges, options?: { wholeBody?: boolean }): Promise<Post>;
}

/** One conversation's memory of what it has read. `handedOver` is a post that it may read even if private. */
export function createReader(access: PostAccess, handedOver?: string): Reader {
  const seen = new Map<string, { revision: number; whole: boolean; upTo: number }>();

  async function get(id: string): Promise<Post> {
    const post = await access.getPost(id);
    if (!isPrivate(post) || post.id === handedOver) return post;
    throw new Refusal('forbidden', `Post ${post.id} was imported as private, and these tools do not open it.`);
  }

  function saw({ id, revision, body }: Post, offset = 0, end = body.length): void {
    const before = seen.get(id);
    if (before && before.revision > revision) return;
    const known = before?.revision === revision ? before.upTo : 0;
    const upTo = offset <= known ? Math.max(known, end) : known;
    seen.set(id, { revision, upTo, whole: upTo >= body.length });
  }

  return {
    access,
    get,
    saw,
    async revise(id, changesTo, { wholeBody = false } = {}) {
      const post = await get(id);
      const read = seen.get(post.id);
      if (post.status !== 'draft')
        throw new Refusal('forbidden', `Post ${post.id} is ${post.status}. Only a draft can be changed here.`);
      if (!read) throw new Refusal('revision_required', `Call read_post on ${post.id} before you change it.`);
      if (read.revision !== post.revision) {
        throw new Refusal(
          'stale_revision',
          `${post.revisedBy.name} changed the draft after you read it, so nothing was saved. Call read_post, and make your change on their text.`,
        );
      }
      if (wholeBody && !read.whole)
        throw new Refusal('invalid', 'You have read only part of the body. Read the rest first, or use edits.');
      const revised = await access.revisePost(post.id, { ...changesTo(post), revision: read.revision });
      saw(revised, 0, read.whole ? revised.body.length : 0);
      return revised;
    },
  };
}
