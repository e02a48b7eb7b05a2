import type { WithLock } from '../base/lock.js';
import type { Vault } from '../base/vault.js';
import type { ReadMedia } from '../media/image.js';

/** What synd lends to every platform adapter. */
export interface PlatformServices {
  readonly vault: Vault;
  readonly withLock: WithLock;
  readonly readMedia: ReadMedia;
  /** How long after its start a request with no reply may still take effect. */
  readonly unknownOutcomeMs: number;
}
