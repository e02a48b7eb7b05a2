import type { SyndClient } from '../client/client.js';
import type { Post } from '../client/types.js';

/** All that the tools can do to posts. The HTTP client is one; the server makes another from its store. */
export type PostAccess = Pick<
  SyndClient,
  'createPost' | 'revisePost' | 'getPost' | 'listPosts' | 'listDrafts' | 'preview'
>;

/** It was never meant for others' eyes, so no model gets it unless the owner hands it over. */
export const isPrivate = (post: Post): boolean => post.importedAsPrivate && post.approvedRevision === null;
