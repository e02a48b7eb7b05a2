import type { Choices, Post, References } from './post.js';

export interface Timing {
  /** An ISO time or a phrase such as "tomorrow 9am". '' and "now" mean no waiting. */
  at?: string;
  /** The caller's IANA zone, for a time with no offset when the server has no SYND_TIMEZONE. */
  timeZone?: string;
}

/** New bytes in base64, or the hash of an image that the server holds. */
export type ImageInput = { data: string; name?: string; alt?: string } | { hash: string; alt?: string };

export interface PostChanges extends Partial<Choices>, Partial<References>, Timing {
  body?: string;
  /** A Markdown file in base64, in place of `body`. Fields sent beside it beat its front matter. */
  file?: { data: string; name?: string };
  title?: string;
  abstract?: string;
  tags?: string[];
  slug?: string;
  standalone?: boolean;
  images?: ImageInput[];
  /** Added to those that the post has. Any that the body does not show is dropped. */
  attachments?: (({ data: string } | { hash: string }) & { path: string })[];
}

export interface NewPost extends PostChanges {
  /** A page that exists already, to be read in place of `body`. If it has a post, that one is returned or revised. */
  url?: string;
  /** Default: `image` with images, else `short`. */
  kind?: Post['kind'];
}

export interface PostRevision extends PostChanges {
  /** The revision that these changes were made on. When the post has moved on, the answer is 409. */
  revision?: number;
  /** `long` makes it an article, and `short` a note or a photo. Refused once the post has been approved. */
  kind?: Post['kind'];
}

export interface PostQuery {
  /** Default: all but `deleted`. */
  status?: Post['status'];
  /** Words to search for. */
  q?: string;
  /** Default 100, at most 1000. */
  limit?: number;
  offset?: number;
}
