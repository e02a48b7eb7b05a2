import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../base/errors.js';
import type { FeedPoll } from '../client/feeds.js';
import { printable } from '../client/printable.js';
import type { Actor } from '../client/types.js';
import { draftExternal, type ExternalContext } from '../external/index.js';
import type { AllowedHost } from '../fetch/allowed-hosts.js';
import { awaitsReview, type Post } from '../posts/model/post.js';
import { otherWriters } from '../posts/model/writers.js';
import type { Item } from './items.js';
import { type FeedRow, type Owed, owedKeys, readOwed, settleItem } from './store.js';

export interface PostingParts extends ExternalContext {
  readonly fetchAllow: readonly AllowedHost[];
  readonly tokensApprove: boolean;
}

export type Touched = Pick<FeedPoll, 'created' | 'revised' | 'approved' | 'warnings'>;

/** The query is left out, since a private feed has its key there. */
const nameOf = ({ url }: FeedRow): string => url.replace(/^https?:\/\/|\?.*/g, '');
const authorOf = (feed: FeedRow): Actor => ({ type: 'synd', name: `feed ${nameOf(feed)}` });

export const itemName = ({ url, title, marks }: Item): string =>
  url || printable(JSON.stringify((title || marks.id || 'An item').slice(0, 100)));

/**
 * Makes the posts and revisions that the feed's items are owed, oldest first, and adds them to `touched`. An item is
 * settled only afterwards, and a page has one post, so a crash in between loses and repeats nothing.
 */
export async function postItems(
  parts: PostingParts,
  feed: FeedRow,
  touched: Touched,
  signal: AbortSignal,
): Promise<void> {
  for (const key of await owedKeys(parts.pool, feed.url)) {
    signal.throwIfAborted();
    const owed = await readOwed(parts.pool, feed.url, key);
    if (!owed) continue;
    try {
      await postItem(parts, feed, owed, touched);
    } catch (error) {
      // Any other fault is not the item's own, so the item stays owed.
      if (!(error instanceof Refusal) || error.code === 'not_connected') throw error;
      touched.warnings.push(`${itemName(owed.item)} is left out. ${error.message}`);
    }
    await settleItem(parts.pool, feed.url, key);
  }
}

async function postItem(parts: PostingParts, feed: FeedRow, owed: Owed, touched: Touched): Promise<void> {
  if (!owed.item.url)
    throw new Refusal('invalid', 'It names no page for its copies to link to. Give it a link in the feed.');
  const { outcome, post } = await draftExternal(parts, owed.item, {
    by: authorOf(feed),
    source: 'feed',
    allow: owed.isTrusted ? parts.fetchAllow : [],
    given: owed.isNew ? { to: feed.to === 'all' ? 'all' : [...feed.to] } : {},
  });
  if (outcome === 'created' || outcome === 'revised') touched[outcome].push(post.id);
  if (!feed.autoBy || feed.isAutoBarred || !parts.tokensApprove || !owed.isAuto || !isCovered(post, feed, owed)) return;
  const by: Actor = { type: 'synd', name: `standing approval by ${feed.autoBy.name} for ${nameOf(feed)}` };
  try {
    // Naming the revision refuses the approval if anyone has changed the draft since the check above.
    await parts.posts.approve(post.id, { revision: post.revision }, by);
    touched.approved.push(post.id);
  } catch (error) {
    // The draft waits for review, of which the owner is told as usual.
    if (!(error instanceof Refusal)) throw error;
  }
}

/** A standing approval covers the feed's own words. It neither frees a draft that was held, nor overrules an edit. */
function isCovered(post: Post, feed: FeedRow, { isNew }: Owed): boolean {
  const author = authorOf(feed);
  if (!awaitsReview(post) || otherWriters(post, author).length > 0) return false;
  return post.approved ? isDeepStrictEqual(post.approved.revisedBy, author) : isNew;
}
