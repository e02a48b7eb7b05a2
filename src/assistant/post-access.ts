import type { SyndClient } from '../client/client.js';
import type { Post } from '../client/types.js';

/** All that the tools can do to posts. The HTTP client is one; the server makes another from its store. */
export type PostAccess = Pick<
  SyndClient,
  'createPost' | 'revisePost' | 'getPost' | 'listPosts' | 'listDrafts' | 'preview'
>;

/** A post that was imported as private is kept from models, unless the owner hands it over. */
export const isPrivate = (post: Post): boolean => post.importedAsPrivate && post.approvedRevision === null;
