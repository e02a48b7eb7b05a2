import type { Engagement } from './feedback.js';

const NOUNS = { likes: 'like', reposts: 'repost', bookmarks: 'bookmark', replies: 'reply' } as const;

/** Such as "3 likes, 1 reply", or '' when there is nothing. */
export function describeCounts(sources: readonly Engagement[]): string {
  return (Object.keys(NOUNS) as (keyof typeof NOUNS)[])
    .flatMap((name) => {
      const total = sources.reduce((sum, source) => sum + source[name], 0);
      return total === 0 ? [] : `${total} ${total === 1 ? NOUNS[name] : name}`;
    })
    .join(', ');
}
