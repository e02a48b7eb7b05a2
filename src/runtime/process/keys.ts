import { hkdfSync } from 'node:crypto';
import { join } from 'node:path';
import type { Settings } from '../settings/index.js';
import { readOrCreateSecret } from './data-folder.js';

/** One key for each purpose, all from the one secret. */
export interface Keys {
  readonly vault: Buffer;
  readonly review: Buffer;
  /** Tells two secrets apart without giving either away. */
  readonly fingerprint: string;
}

export async function loadKeys({ home, secretKey }: Settings): Promise<Keys> {
  const secret = secretKey ?? (await readOrCreateSecret(join(home, 'secret-key')));
  const derive = (purpose: string): Buffer => Buffer.from(hkdfSync('sha256', secret, 'synd', purpose, 32));
  return { vault: derive('vault'), review: derive('review'), fingerprint: derive('fingerprint').toString('hex', 0, 8) };
}
