import type { Content } from '../model/content.js';

export interface CopyChecker {
  connected(): Promise<string[]>;
  /** Throws a `Refusal` when a copy for one of `networks` cannot be made, or one of `needed` is not connected. */
  check(
    post: { content: Content; path: string },
    networks: readonly string[],
    needed: readonly string[],
  ): Promise<void>;
}
