import type { Actor } from '../client/types.js';
import type { StoredEvent } from '../events/event.js';
import type { PostEvent } from './events.js';
import type { Notice, Post } from './post.js';

/** Keeps the list of what the owner is yet to be told. A notice that events have overtaken is dropped unsent. */
export function evolveNotices(post: Post, event: StoredEvent<PostEvent>, by: Actor): void {
  const id = String(event.sequence);
  const drop = (outdated: (notice: Notice) => boolean): void => {
    post.notices = post.notices.filter((notice) => !outdated(notice));
    if (post.notices.length === 0) delete post.troubles.notice;
  };
  const add = (notice: Notice): void => {
    if (notice.kind !== 'trouble') drop(({ kind }) => kind === notice.kind);
    if (post.troubles.notice?.stopped) delete post.troubles.notice;
    post.notices.push(notice);
  };

  switch (event.type) {
    case 'post.created':
    case 'post.revised':
      // The signed-in owner is looking at the draft already.
      if (by.type !== 'owner') add({ id, kind: 'review' });
      else drop(({ kind }) => kind === 'review');
      break;
    case 'post.approved':
      drop(({ kind }) => kind === 'review');
      break;
    case 'post.deleted':
      drop(() => true);
      break;
    case 'post.published':
    case 'post.syndicated':
      if (post.status === 'published') add({ id, kind: 'published' });
      break;
    case 'post.delayed':
      if (event.data.step === 'page') add({ id, kind: 'trouble', fault: event.data });
      break;
    case 'post.failed':
      if (event.data.step !== 'notice') add({ id, kind: 'trouble', fault: event.data });
      break;
    case 'post.notified':
      drop((notice) => notice.id === event.data.notice);
      break;
  }
}
