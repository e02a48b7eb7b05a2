import { createHash } from 'node:crypto';

export type FeedbackType = 'reply' | 'mention' | 'like' | 'repost' | 'bookmark';

/** What someone else did with a post. */
export interface IncomingFeedback {
  readonly postId: string;
  /** `webmention`, or a platform's name. */
  readonly source: string;
  /** Names it within its source, across all posts. */
  readonly key: string;
  readonly type: FeedbackType;
  readonly url: string;
  /** Trust and blocks go by `id`, so it must be one that a stranger cannot claim: a DID, an account's address, a host. */
  readonly author: { readonly id: string; readonly name: string; readonly url: string };
  /** Plain text. */
  readonly text: string;
  /** An ISO time. Without a usable one, the time of arrival counts. */
  readonly publishedAt?: string | null;
}

const TEXT_LENGTH = 5000;
const NAME_LENGTH = 100;
const URL_LENGTH = 2000;
/** Control characters but for tab and newline, halves of a pair, and the marks that reverse what follows. */
const UNSAFE = /[^\P{Cc}\t\n]|[\p{Surrogate}\u202d\u202e]/gu;

export const hasWords = (type: FeedbackType): boolean => type === 'reply' || type === 'mention';

/** A key may be too long for an index, and a rejected one outlives its reply. */
export const hashOf = (key: string): string => createHash('sha256').update(key).digest('hex');

/** A bridged author's id starts with the bridge's host, and what was decided about that host holds for them too. */
export const hostOfAuthor = ({ source, author }: Pick<IncomingFeedback, 'source' | 'author'>): string =>
  source === 'webmention' ? author.id.replace(/\/.*/s, '') : author.id;

export function storable(text: string, length: number): string {
  const whole = text.replace(UNSAFE, '').trim();
  return whole.length > length ? `${whole.slice(0, length).replace(UNSAFE, '')}…` : whole;
}

function webAddress(url: string): string {
  return /^https?:\/\//i.test(url) && url.length <= URL_LENGTH && URL.canParse(url) ? new URL(url).href : '';
}

/** Fit to store and to show. A date in the future would stay on top of the list, and so counts as none. */
export function tidy(response: IncomingFeedback): IncomingFeedback {
  const { type, author } = response;
  const time = Date.parse(response.publishedAt ?? '');
  const id = storable(author.id, 500);
  return {
    ...response,
    url: webAddress(response.url),
    author: { id, name: storable(author.name.replace(/\s+/g, ' '), NAME_LENGTH) || id, url: webAddress(author.url) },
    text: hasWords(type) ? storable(response.text.replace(/\n{3,}/g, '\n\n'), TEXT_LENGTH) : '',
    publishedAt: time > 0 && time <= Date.now() ? new Date(time).toISOString() : null,
  };
}
