import { firstText, isGiven, urlsOf, type Values } from './values.js';

/** In the order in which Post Type Discovery tries them. It knows no bookmarks, so they come last. */
export const RESPONSE_PROPERTIES = [
  ['repost', 'repost-of'],
  ['like', 'like-of'],
  ['reply', 'in-reply-to'],
  ['bookmark', 'bookmark-of'],
] as const;

export type PostType = (typeof RESPONSE_PROPERTIES)[number][0] | 'rsvp' | 'video' | 'photo' | 'article' | 'note';

/** Post Type Discovery, for an entry whose content, or else summary, is `text`. */
export function postTypeOf(values: Values, text: string): PostType {
  if (/^(yes|no|maybe|interested)$/i.test(firstText(values, 'rsvp'))) return 'rsvp';
  const [response] = RESPONSE_PROPERTIES.find(([, name]) => urlsOf(values, name).length > 0) ?? [];
  if (response && response !== 'bookmark') return response;
  if (urlsOf(values, 'video').length > 0) return 'video';
  if (values.get('photo')?.some(isGiven)) return 'photo';
  return response ?? (isTitle(firstText(values, 'name'), text) && text.trim() ? 'article' : 'note');
}

/** A note's name is only the start of its text. */
export function isTitle(name: string, text: string): boolean {
  const collapse = (words: string): string => words.trim().replace(/\s+/g, ' ');
  return !collapse(text).startsWith(collapse(name));
}
