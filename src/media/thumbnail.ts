import { Refusal } from '../base/errors.js';
import { acceptPrepared, type PreparedImage } from './prepare-image.js';

const MAX_SIDE = 1200;
const READABLE = ['jpeg', 'png', 'gif', 'webp', 'heif'];

/** A small, still JPEG of someone else's image. The limits keep a huge one from taking much time or memory. */
export async function prepareThumbnail(source: Buffer): Promise<PreparedImage> {
  const thumbnail = await shrink(source).catch(() => undefined);
  if (!thumbnail) throw new Refusal('invalid', 'The image is damaged, too large, or not JPEG, PNG, GIF, WebP or AVIF.');
  return thumbnail;
}

async function shrink(source: Buffer): Promise<PreparedImage | undefined> {
  const { default: sharp } = await import('sharp');
  const image = sharp(source, { autoOrient: true, failOn: 'error', limitInputPixels: 40_000_000 });
  if (!READABLE.includes((await image.metadata()).format)) return undefined;
  const bytes = await image
    .resize(MAX_SIDE, MAX_SIDE, { fit: 'inside', withoutEnlargement: true })
    .flatten({ background: 'white' })
    .jpeg({ quality: 85 })
    .timeout({ seconds: 2 })
    .toBuffer();
  return acceptPrepared(bytes);
}
