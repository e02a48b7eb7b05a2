import { Refusal } from '../base/errors.js';
import type { Post } from '../client/types.js';
import type { PostAccess } from './post-access.js';

/**
 * Access through which only one draft can be written: the one given, or else the first that is created. Whatever a
 * post's text talks the model into, it reaches no other.
 */
export function limitToOnePost(
  access: PostAccess,
  draftId: string | undefined,
  onSaved: (post: Post, basedOn?: number) => void,
): PostAccess {
  let own = draftId;
  const refusal = (): Refusal =>
    new Refusal(
      'forbidden',
      own ? `You may only revise the draft ${own}.` : 'You may only change a draft that you create.',
    );
  return {
    ...access,
    async createPost(input) {
      if (own) throw refusal();
      const post = await access.createPost(input);
      own = post.id;
      onSaved(post);
      return post;
    },
    async revisePost(id, changes) {
      if (id !== own) throw refusal();
      const post = await access.revisePost(id, changes);
      if (post.revision !== changes.revision) onSaved(post, changes.revision);
      return post;
    },
  };
}
