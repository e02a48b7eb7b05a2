import type { PostLog } from '../posts/log.js';
import type { Notice, Post } from '../posts/post.js';
import { recordNotified } from '../posts/records.js';
import { shortId } from '../posts/rules.js';
import { type LabelOf, stepsOf } from '../posts/steps.js';

export interface Notifications {
  /** Does nothing when the notice was sent already, or events have overtaken it. */
  send(postId: string, noticeId: string, signal: AbortSignal): Promise<void>;
}

export function createNotifications(parts: {
  log: PostLog;
  labelOf: LabelOf;
  print(text: string): void;
}): Notifications {
  return {
    async send(postId, noticeId) {
      const post = await parts.log.get(postId);
      const notice = post.notices.find(({ id }) => id === noticeId);
      if (!notice) return;
      parts.print(wording(post, notice, parts.labelOf));
      await parts.log.record(postId, (latest) => recordNotified(latest, noticeId));
    },
  };
}

function wording(post: Post, notice: Notice, labelOf: LabelOf): string {
  const id = shortId(post.id);
  switch (notice.kind) {
    case 'review':
      return `New draft for review: synd show ${id}`;
    case 'published':
      return [`Published ${id}`, ...stepsOf(post, labelOf).flatMap(({ url }) => url ?? [])].join('\n  ');
    case 'trouble':
      return `Post ${id} needs you (${labelOf(notice.fault.step)}): ${notice.fault.reason} ${notice.fault.nextStep ?? ''}`;
  }
}
