import { type PostResponse, RESPONSE_LABELS } from '../../../posts/model/content.js';
import type { SitePost } from '../../../posts/model/site-post.js';
import type { Calendar } from './dates.js';
import { shorten } from './text.js';
import type { SiteInfo } from './types.js';

const PROPERTIES = { reply: 'in-reply-to', like: 'like-of', repost: 'repost-of', bookmark: 'bookmark-of' };
const NAME_LENGTH = 60;

export interface ResponseView extends PostResponse {
  /** Such as "In reply to". */
  readonly label: string;
  /** The microformats2 property. */
  readonly property: string;
  /** The address, shortened for reading. */
  readonly name: string;
}

export const isWebAddress = (url: string): boolean => /^https?:\/\//i.test(url) && URL.canParse(url);

export function responseViewOf(response?: PostResponse | null): ResponseView | null {
  if (!response || !isWebAddress(response.url)) return null;
  const { type, url } = response;
  const { host, pathname, search } = new URL(url);
  const name = shorten(`${host.replace(/^www\./, '')}${pathname.replace(/\/$/, '')}${search}`, NAME_LENGTH);
  return { type, url, label: RESPONSE_LABELS[type], property: PROPERTIES[type], name };
}

export function repliesOf({ replies = [] }: SitePost, site: SiteInfo, calendar: Calendar): object[] {
  const link = (url: string): string => (isWebAddress(url) ? url : '');
  return replies.map(({ source, type, url, author, text, publishedAt }) => ({
    type,
    url: link(url),
    via: site.labels[source] ?? (link(url) && new URL(url).hostname.replace(/^www\./, '')),
    author: { name: author.name, url: link(author.url) },
    text,
    published: calendar.moment(publishedAt),
  }));
}
