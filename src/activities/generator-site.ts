import { isExternal } from '../posts/model/address.js';
import { type Post, shownRevision } from '../posts/model/post.js';
import { hasFileIn, type Layout, place } from '../posts/store/placement.js';
import { obstaclesOf, obstructionOf } from '../site/content/obstacles.js';
import { type PageWords, pageWords } from '../site/content/page-words.js';
import { contentAt } from '../site/content/read-edited-file.js';
import type { ActivityContext } from './context.js';

/** Nothing links to a post whose page was never pushed, so it can still be given another address. */
const mayMove = (post: Post): boolean => shownRevision(post) !== null && post.site.pushed === 0 && !isExternal(post);

/**
 * Pushes the post into the owner's repository, under the next free name if one of their pages has its own. Resolves to
 * the post as the push is sure to hold it.
 */
export async function pushIntoGenerator(
  { pool, log, site, stopping }: ActivityContext,
  layout: Layout,
  postId: string,
): Promise<{ post: Post; commit: string }> {
  const placeIf = (isNeeded: (post: Post) => boolean, isTaken: boolean): Promise<Post> =>
    log.record(postId, async (post) =>
      mayMove(post) && isNeeded(post) ? [await place(pool, layout, post, post.publishedAt ?? '', { isTaken })] : [],
    );
  // It may have been approved before the generator was set.
  let post = await placeIf((now) => !hasFileIn(now, layout), false);
  for (;;) {
    const { commit } = await site.push(stopping);
    const [obstacle] = await obstaclesOf(pool, post);
    // The page that has an imported post's name is likely to be that very post.
    if (obstacle?.obstacle !== 'taken' || !mayMove(post) || post.origin) {
      const obstruction = await obstructionOf(pool, post, layout);
      if (obstruction) throw obstruction;
      return { post, commit };
    }
    post = await placeIf((now) => now.placement?.file === obstacle.path, true);
  }
}

/** The words by which to know that the host has built the pushed revision. */
export async function wordsToAwait({ log }: ActivityContext, post: Post): Promise<PageWords | undefined> {
  if (!post.placement || !post.page) return undefined;
  const history = await log.history(post.id);
  const lastAnswer = history.findLastIndex(({ type }) => type === 'post.page_answered');
  const answered = history.slice(0, lastAnswer + 1).findLast((event) => event.type === 'post.published');
  const content = contentAt(history, post.page.revision);
  return content && pageWords(content, contentAt(history, answered?.data.revision));
}
