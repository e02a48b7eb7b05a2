import { isExternal } from './address.js';
import type { LoggedEvent } from './events.js';
import { MENTION_STEP } from './events.js';
import type { Mentions, Post } from './post.js';

const REASONS_SHOWN = 5;

/**
 * Tracks the Webmentions that are owed. Each push that changes the page's text starts a round of them, to the page's
 * links and to every address that got one before.
 */
export function evolveMentions(post: Post, event: LoggedEvent): void {
  const { mentions } = post;
  switch (event.type) {
    case 'post.published':
      if (event.data.links) startRound(post, event.data.url, event.data.links);
      break;
    case 'post.unpublished':
      // An external page stays, and so do its links.
      if (isExternal(post)) post.mentions = null;
      else if (mentions) startRound(post, mentions.source, null);
      break;
    case 'post.mention_attempted':
      if (!post.mentioned.includes(event.data.target)) post.mentioned.push(event.data.target);
      break;
    case 'post.mention_ended':
      if (mentions) endMention(post, mentions, event);
      break;
    case 'post.retried':
      if (!mentions || !event.data.steps.includes(MENTION_STEP)) break;
      mentions.pending.push(...mentions.failed.map(({ target }) => target));
      mentions.failed = [];
      break;
  }
}

function startRound(post: Post, source: string, links: readonly string[] | null): void {
  const pending = [...new Set([...(links ?? []), ...post.mentioned])];
  post.mentions = { round: post.version, source, links, pending, sent: 0, failed: [] };
  delete post.troubles[MENTION_STEP];
}

function endMention(post: Post, mentions: Mentions, event: LoggedEvent & { type: 'post.mention_ended' }): void {
  const { target, outcome, reason = '' } = event.data;
  mentions.pending = mentions.pending.filter((each) => each !== target);
  if (outcome === 'sent') mentions.sent++;
  if (outcome === 'failed') mentions.failed.push({ target, reason });
  if (mentions.pending.length > 0) return;
  delete post.troubles[MENTION_STEP];
  if (mentions.failed.length === 0) return;
  const reasons = mentions.failed.slice(0, REASONS_SHOWN).map((each) => `${each.target}: ${each.reason}`);
  post.troubles[MENTION_STEP] = {
    step: MENTION_STEP,
    reason: reasons.join(' '),
    nextStep: null,
    badLogin: false,
    stopped: true,
    since: event.occurredAt,
  };
}
