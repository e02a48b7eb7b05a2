export const POST_KINDS = ['short', 'long', 'image'] as const;
export type PostKind = (typeof POST_KINDS)[number];

/** A stored image: upright, and without metadata. */
export interface Media {
  /** SHA-256 of the stored bytes, in hex. */
  readonly hash: string;
  readonly type: 'image/jpeg' | 'image/png' | 'image/gif' | 'image/webp';
  readonly width: number;
  readonly height: number;
}

export interface PostImage extends Media {
  readonly alt: string;
}

/** All that one revision says, and so all that an approval covers. Absent text is ''. */
export interface Content {
  readonly kind: PostKind;
  readonly title: string;
  readonly abstract: string;
  /** Markdown. An image post's caption, which may be empty. */
  readonly body: string;
  readonly tags: readonly string[];
  readonly images: readonly PostImage[];
}
