import type { Content } from './content.js';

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

/** A post as the site shows it: its approved revision. */
export interface SitePost {
  readonly id: string;
  /** Unique, a single path segment, in any script. */
  readonly slug: string;
  readonly content: Content;
  /** ISO times. `updatedAt` is null until an edit is approved. */
  readonly publishedAt: string;
  readonly updatedAt: string | null;
  readonly copies: readonly { readonly platform: string; readonly url: string }[];
}
