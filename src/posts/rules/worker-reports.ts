import { pageUrl } from '../model/address.js';
import type { RemotePart } from '../model/copy.js';
import {
  cameDue,
  copyAbandoned,
  copyRemoved,
  delayed,
  type Fault,
  failed,
  moved,
  notified,
  type PostEvent,
  type Push,
  pageAnswered,
  partSent,
  published,
  relinked,
  syndicated,
  unpublished,
} from '../model/events.js';
import type { Post } from '../model/post.js';
import { workOwed } from './work-owed.js';

// What the worker reports about a post. Activities run at least once, so a repeated report yields no events.

/** `page` is what the push carried for this post: null when it had no page. */
export function recordPush(
  post: Post,
  push: Push,
  page: { revision: number; url: string; links?: readonly string[] } | null,
): PostEvent[] {
  if (push.upTo <= post.site.pushed) return [];
  if (!page) return [unpublished(push)];
  const isNews = page.revision !== post.page?.revision || page.url !== post.page.url;
  return [isNews ? published({ ...push, ...page }) : relinked(push)];
}

export function recordMove(post: Post, baseUrl: string): PostEvent[] {
  const url = pageUrl(post, baseUrl);
  return post.page && post.page.url !== url && post.site.pushed >= post.site.text ? [moved({ url })] : [];
}

export function recordDue(post: Post, now: Date): PostEvent[] {
  return isOwed(post, 'due', now) ? [cameDue({})] : [];
}

export function recordPageAnswered(post: Post, url: string): PostEvent[] {
  return post.page && !post.page.answered ? [pageAnswered({ url })] : [];
}

export function recordPart(post: Post, platform: string, remote: RemotePart): PostEvent[] {
  const out = post.copies[platform]?.out;
  if (!out || out.sent.length === out.parts.length || out.sent.some(({ id }) => id === remote.id)) return [];
  return [(out.sent.length + 1 === out.parts.length ? syndicated : partSent)({ platform, remote })];
}

export function recordAbandoned(post: Post, platform: string): PostEvent[] {
  return (post.copies[platform]?.out?.attempt ?? null) === null ? [] : [copyAbandoned({ platform })];
}

export function recordRemoved(post: Post, platform: string): PostEvent[] {
  return post.copies[platform]?.out ? [copyRemoved({ platform })] : [];
}

/** Only a new reason is recorded, and numbers in it (a countdown, a port) do not make it new. */
export function recordDelay(post: Post, fault: Fault & { overdue?: boolean }, now: Date): PostEvent[] {
  const gist = (reason: string): string => reason.replace(/\d+/g, '');
  const earlier = post.troubles[fault.step];
  const isNews = gist(earlier?.reason ?? '') !== gist(fault.reason) || (fault.overdue && !earlier?.overdue);
  return isNews && isOwed(post, fault.step, now) ? [delayed(fault)] : [];
}

/** `jobId` keeps a late failure from undoing a retry or an approval that came after its job began. */
export function recordFailure(post: Post, jobId: string, fault: Fault & { quiet?: boolean }, now: Date): PostEvent[] {
  return workOwed(post, now).jobs.some(({ id, step }) => id === jobId && step === fault.step) ? [failed(fault)] : [];
}

/** `notifiers` are all that are set up now. */
export function recordNotified(post: Post, id: string, via: string, notifiers: readonly string[]): PostEvent[] {
  const notice = post.notices.find((owed) => owed.id === id);
  if (!notice) return [];
  const sentVia = notice.sentVia ?? [];
  const done = notifiers.every((name) => name === via || sentVia.includes(name));
  return sentVia.includes(via) && !done ? [] : [notified({ notice: id, via, done })];
}

function isOwed(post: Post, step: string, now: Date): boolean {
  return workOwed(post, now).jobs.some((job) => job.step === step);
}
