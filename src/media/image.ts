/** A stored image: upright, and without metadata. */
export interface Media {
  /** SHA-256 of the stored bytes, in hex. */
  readonly hash: string;
  readonly type: 'image/jpeg' | 'image/png' | 'image/gif' | 'image/webp';
  readonly width: number;
  readonly height: number;
}

export type ReadMedia = (hash: string) => Promise<Buffer>;
