import { noticesDue } from '../posts/jobs.js';
import type { PostLog } from '../posts/log.js';
import type { Notice, Post } from '../posts/post.js';
import { recordNotified } from '../posts/records.js';
import { shortId } from '../posts/rules.js';
import { type LabelOf, stepsOf } from '../posts/steps.js';

export interface Notifications {
  /** Sends every notice that is due. */
  send(postId: string, signal: AbortSignal): Promise<void>;
}

export function createNotifications(parts: {
  log: PostLog;
  labelOf: LabelOf;
  print(text: string): void;
}): Notifications {
  return {
    async send(postId) {
      const post = await parts.log.get(postId);
      for (const notice of noticesDue(post, new Date())) {
        parts.print(wording(post, notice, parts.labelOf));
        await parts.log.record(postId, (latest) => recordNotified(latest, notice.id, 'terminal', ['terminal']));
      }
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
