import type { ImageInput } from '../client/types.js';
import type { Queryable } from '../events/transaction.js';
import type { Media, PostImage } from './content.js';
import { MAX_IMAGES } from './draft.js';
import { Refusal } from './errors.js';
import { type PreparedImage, prepareImage } from './image.js';

export interface CheckedImages {
  readonly images: PostImage[];
  /** Called once the post is known to be good, so that a refusal stores nothing. */
  store(): Promise<void>;
}

export async function checkImages(db: Queryable, inputs: readonly ImageInput[]): Promise<CheckedImages> {
  if (inputs.length > MAX_IMAGES) {
    throw new Refusal(
      'invalid',
      `A post takes up to ${MAX_IMAGES} images, and this one has ${inputs.length}. Drop some.`,
    );
  }
  const images: PostImage[] = [];
  const uploads: PreparedImage[] = [];
  for (const [index, input] of inputs.entries()) {
    const alt = input.alt ?? '';
    if ('hash' in input) {
      images.push({ ...(await describeMedia(db, input.hash)), alt });
    } else {
      const upload = await prepareImage(Buffer.from(input.data, 'base64'), input.name ?? `Image ${index + 1}`);
      const { bytes: _bytes, ...media } = upload;
      uploads.push(upload);
      images.push({ ...media, alt });
    }
  }
  return { images, store: () => storeMedia(db, uploads) };
}

async function storeMedia(db: Queryable, uploads: readonly PreparedImage[]): Promise<void> {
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
