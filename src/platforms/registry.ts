import { bluesky } from './bluesky/index.js';
import { mastodon } from './mastodon/index.js';
import type { Platform } from './platform.js';
import { threads } from './threads/index.js';

export const PLATFORMS: readonly Platform[] = [bluesky, mastodon, threads];

/** Any other step's name is its own label. */
export function labelOf(name: string): string {
  return PLATFORMS.find((platform) => platform.name === name)?.label ?? name;
}
