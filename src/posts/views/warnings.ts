import { awaitsReview, cameAsPrivate, type Post } from '../model/post.js';

const WAS_PRIVATE = 'This post was private where it came from. Approving it makes it public.';
const PARTLY_PRIVATE =
  'The visibility "private" limits only the copy on Mastodon. The page and the other copies are public.';
const HAS_COORDINATES = 'The text holds map coordinates, which approving makes public.';

/** What will not show as the author may have meant. Every way to read or approve a post shows these. */
export function warningsOf(post: Post): string[] {
  if (post.status === 'deleted') return [];
  const { visibility, body } = post.content;
  return [
    cameAsPrivate(post) && post.status !== 'published' && WAS_PRIVATE,
    visibility === 'private' && PARTLY_PRIVATE,
    awaitsReview(post) && /\bgeo:-?\d[\d.]*,-?\d/i.test(body) && HAS_COORDINATES,
  ].filter((warning) => warning !== false);
}
