import type { Queryable } from '../../events/transaction.js';
import type { Content, Media } from './content.js';

/** Runs `work` while no other process holds `name`. The signal fires if the lock is lost. */
export type WithLock = <T>(name: string, work: (lost: AbortSignal) => Promise<T>) => Promise<T>;

export type ReadMedia = (hash: string) => Promise<Buffer>;

/** Encrypted JSON values by name, shared by every process. */
export interface Vault {
  /** Undefined when absent, or when it was encrypted with another key. */
  get<T>(name: string): Promise<T | undefined>;
  set(name: string, value: unknown): Promise<void>;
  delete(name: string): Promise<void>;
}

export interface CopyChecker {
  connected(): Promise<string[]>;
  /** Throws a `Refusal` when a copy for one of `networks` cannot be made, or one of `needed` is not connected. */
  check(
    post: { content: Content; path: string },
    networks: readonly string[],
    needed: readonly string[],
  ): Promise<void>;
}

/** What a network needs the site to hold for a post before the copy goes. */
export interface SiteAdditions {
  /** For `<link>` elements in the page's head. */
  readonly links: readonly { readonly rel: string; readonly href: string }[];
  readonly files: readonly SiteFile[];
}

/** `path` is from the site's root, and several posts may name the same one. */
export type SiteFile =
  | { readonly path: string; readonly text: string }
  /** The image as a JPEG, scaled and padded to fit. */
  | {
      readonly path: string;
      readonly image: Media;
      readonly minWidth: number;
      readonly maxWidth: number;
      readonly maxRatio: number;
    };

/** A post as the site shows it: its approved revision. */
export interface SitePost {
  readonly id: string;
  /** Unique, from the site's root, in any script: `posts/hello/`, `about/` or an imported `2019/hello.html`. */
  readonly path: string;
  /** Other old addresses, which should lead to the page. They may collide with anything. */
  readonly aliases?: readonly string[];
  readonly content: Content;
  /** ISO times. `updatedAt` is null until an edit is approved. */
  readonly publishedAt: string;
  readonly updatedAt: string | null;
  readonly copies: readonly { readonly platform: string; readonly url: string }[];
  readonly additions?: SiteAdditions;
  /** The accepted ones, oldest first. */
  readonly replies?: readonly SiteReply[];
}

/** Someone else's words, as plain text. An address is `http`, `https` or empty. */
export interface SiteReply {
  readonly source: string;
  readonly type: 'reply' | 'mention';
  readonly url: string;
  readonly author: { readonly name: string; readonly url: string };
  readonly text: string;
  readonly publishedAt: string;
}

/** A post that is off the site, and whose address must tell that to the sites it mentioned. */
export type GonePost = Pick<SitePost, 'id' | 'path'>;

/** The posts as one transaction sees them. */
export interface SiteSnapshot {
  /** Ids of the posts whose pages may be stale. They are reported again unless the transaction commits. */
  readonly changed: readonly string[];
  /** Every standalone page that the site should show. */
  readonly pages: readonly SitePost[];
  allIds(): Promise<string[]>;
  /** Those of `ids` that the site should show. */
  get(ids: readonly string[]): Promise<SitePost[]>;
  /** Those of `ids` that are gone, or all that are. */
  gone?(ids?: readonly string[]): Promise<GonePost[]>;
  /** The shown posts that were imported from the Go program's log. */
  fromGoProgram?(): Promise<Pick<SitePost, 'id' | 'path'>[]>;
}

export interface SiteSource {
  /** Changes when any post's additions may have changed, with no event of that post. */
  readonly fingerprint: string;
  /** `db` is a repeatable-read transaction that has run no query yet. */
  snapshot(db: Queryable): Promise<SiteSnapshot>;
}
