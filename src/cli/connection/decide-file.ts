import { request } from '../../client/request.js';
import type { Post } from '../../client/types.js';
import { connection } from './connect.js';

/** Takes the owner's edit of the post's file as a revision, overwrites the file, or goes on without changing it. */
export function decideFile(id: string, action: 'take' | 'overwrite' | 'keep'): Promise<Post> {
  return request<Post>(connection(), 'POST', `/api/posts/${encodeURIComponent(id)}/file`, { action });
}
