import { Refusal } from '../base/errors.js';
import type { Queryable } from '../events/transaction.js';
import type { Media } from './image.js';
import type { PreparedImage } from './prepare-image.js';

export async function storeMedia(db: Queryable, uploads: readonly PreparedImage[]): Promise<void> {
  for (const { hash, type, width, height, bytes } of uploads) {
    await db.query('INSERT INTO synd.media VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING', [
      hash,
      type,
      width,
      height,
      bytes,
    ]);
  }
}

export async function describeMedia(db: Queryable, hash: string): Promise<Media> {
  const { rows } = await db.query<Media>('SELECT hash, type, width, height FROM synd.media WHERE hash = $1', [hash]);
  return rows[0] ?? missing(hash);
}

export async function readMedia(db: Queryable, hash: string): Promise<Buffer> {
  const { rows } = await db.query<{ bytes: Buffer }>('SELECT bytes FROM synd.media WHERE hash = $1', [hash]);
  return rows[0]?.bytes ?? missing(hash);
}

function missing(hash: string): never {
  throw new Refusal('not_found', `No image has the hash ${hash}. Send the image's data instead.`);
}
