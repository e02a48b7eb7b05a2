import type { PostStep } from '../../client/types.js';
import type { Post } from '../../posts/model/post.js';
import { isSettled } from '../../posts/rules/work-owed.js';

export interface StatusLabel {
  readonly label: string;
  readonly tone: '' | 'success' | 'warning' | 'error';
}

/** The post's status, in a word or two. */
export function statusLabelOf(post: Post, steps: readonly PostStep[]): StatusLabel {
  const troubles = Object.values(post.troubles);
  if (troubles.some(({ stopped }) => stopped)) return { label: 'Needs attention', tone: 'error' };
  if (troubles.length > 0) return { label: 'Retrying', tone: 'warning' };
  if (steps.some(({ wait }) => wait?.stalled)) return { label: 'Held up', tone: 'warning' };
  const settled = isSettled(post, new Date());
  if (post.status === 'deleted') return { label: settled ? 'Deleted' : 'Taking it down', tone: '' };
  if (post.status === 'draft') return { label: 'Draft', tone: '' };
  if (post.dueAt) return { label: 'Scheduled', tone: '' };
  return settled ? { label: 'Published', tone: 'success' } : { label: 'On its way', tone: '' };
}
