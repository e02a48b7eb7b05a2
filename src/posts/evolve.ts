import type { Actor } from '../client/types.js';
import type { StoredEvent } from '../events/event.js';
import type { CopyTarget, PostEvent } from './events.js';
import { evolveNotices } from './evolve-notices.js';
import type { Post, Revision } from './post.js';

export type LoggedEvent = StoredEvent<PostEvent>;

export const actorOf = (event: LoggedEvent): Actor => event.metadata.by as Actor;

/** The post after `events`. `before` is null at the start of a stream, and is left as it was. */
export function evolve(before: Post | null, events: readonly LoggedEvent[]): Post | null {
  let post = structuredClone(before);
  for (const event of events) {
    if (event.type === 'post.created') post = start(event);
    if (!post) continue;
    post.version = event.sequence;
    // First, since it goes by whether the post awaited review before this event.
    evolveNotices(post, event, actorOf(event));
    evolveLifecycle(post, event);
    evolvePage(post, event);
    evolveCopies(post, event);
    evolveTroubles(post, event);
  }
  return post;
}

function start(event: LoggedEvent & { type: 'post.created' }): Post {
  return {
    ...event.data,
    version: 0,
    status: 'draft',
    createdAt: event.occurredAt,
    revision: 1,
    lastRevision: 1,
    revisedAt: event.occurredAt,
    revisedBy: actorOf(event),
    approved: null,
    publishedAt: null,
    page: null,
    site: { text: 0, links: 0, pushed: 0 },
    progressAt: event.occurredAt,
    copies: {},
    troubles: {},
    rounds: {},
    notices: [],
  };
}

function evolveLifecycle(post: Post, event: LoggedEvent): void {
  switch (event.type) {
    case 'post.revised':
      Object.assign(post, event.data, { revisedAt: event.occurredAt, revisedBy: actorOf(event) });
      post.lastRevision = post.revision;
      break;
    case 'post.edit_discarded':
      if (post.approved) Object.assign(post, revisionOf(post.approved));
      break;
    case 'post.approved':
      if (post.status === 'draft') post.status = 'approved';
      post.approved = { ...revisionOf(post), at: event.occurredAt };
      post.publishedAt ??= event.occurredAt;
      want(post, event.data.copies);
      changeText(post);
      break;
    case 'post.deleted':
      post.status = 'deleted';
      for (const copy of Object.values(post.copies)) copy.key = null;
      // Another post's push may have carried the page, so even one that is not recorded as published is taken down.
      if (post.approved) changeText(post);
      break;
    case 'post.retried':
      want(post, event.data.copies);
      startAfresh(post, event.data.steps);
      break;
  }
}

function revisionOf({ revision, content, revisedAt, revisedBy }: Revision): Revision {
  return { revision, content, revisedAt, revisedBy };
}

function want(post: Post, targets: readonly CopyTarget[]): void {
  for (const { platform, key } of targets)
    post.copies[platform] = { platform, key, out: post.copies[platform]?.out ?? null };
}

function changeText(post: Post): void {
  post.site.text = post.version;
  startAfresh(post, Object.keys(post.troubles));
}

function startAfresh(post: Post, steps: readonly string[]): void {
  for (const step of steps) {
    delete post.troubles[step];
    post.rounds[step] = post.version;
  }
}

function evolvePage(post: Post, event: LoggedEvent): void {
  switch (event.type) {
    case 'post.published': {
      const { revision, url } = event.data;
      post.page = { revision, url, at: event.occurredAt, answered: post.page?.url === url && post.page.answered };
      if (post.status === 'approved') post.status = 'published';
      break;
    }
    case 'post.unpublished':
      post.page = null;
      break;
    case 'post.relinked':
      break;
    case 'post.page_answered':
      if (post.page) post.page.answered = true;
      progress(post, 'page', event);
      return;
    default:
      return;
  }
  post.site.pushed = Math.max(post.site.pushed, event.data.upTo);
  progress(post, 'site', event);
}

function evolveCopies(post: Post, event: LoggedEvent): void {
  const copy = 'platform' in event.data ? post.copies[event.data.platform] : undefined;
  if (!copy) return;
  switch (event.type) {
    case 'post.copy_attempted': {
      const { key, revision, parts, attempt } = event.data;
      copy.out = { key, revision, parts, attempt, sent: copy.out?.sent ?? [] };
      break;
    }
    case 'post.copy_abandoned':
      copy.out = copy.out?.sent.length ? { ...copy.out, attempt: null } : null;
      if (!copy.out && copy.key === null) progress(post, copy.platform, event);
      break;
    case 'post.part_sent':
    case 'post.syndicated':
      if (copy.out) copy.out = { ...copy.out, attempt: null, sent: [...copy.out.sent, event.data.remote] };
      if (event.type === 'post.syndicated') changeLinks(post, copy.platform, event);
      break;
    case 'post.copy_removed':
      copy.out = null;
      changeLinks(post, copy.platform, event);
      break;
  }
}

function changeLinks(post: Post, platform: string, event: LoggedEvent): void {
  if (post.status !== 'deleted') post.site.links = post.version;
  progress(post, platform, event);
}

function progress(post: Post, step: string, event: LoggedEvent): void {
  delete post.troubles[step];
  post.progressAt = event.occurredAt;
}

function evolveTroubles(post: Post, event: LoggedEvent): void {
  if (event.type === 'post.delayed' || event.type === 'post.failed') {
    const since = post.troubles[event.data.step]?.since ?? event.occurredAt;
    post.troubles[event.data.step] = { ...event.data, stopped: event.type === 'post.failed', since };
  }
}
