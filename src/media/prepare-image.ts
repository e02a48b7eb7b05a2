import { createHash } from 'node:crypto';
import type { Metadata, Sharp } from 'sharp';
import { Refusal } from '../base/errors.js';
import type { Media } from './image.js';

export const MAX_IMAGE_BYTES = 40 * 1024 * 1024;
// More than any screen shows, and every pixel kept goes into git for ever.
const MAX_PIXELS = 4096 * 4096;
const READABLE = ['jpeg', 'png', 'gif', 'webp', 'heif', 'tiff'];

export interface PreparedImage extends Media {
  readonly bytes: Buffer;
}

/** Turns the image upright and drops its metadata, so that no later step can leak a location. */
export async function prepareImage(upload: Buffer, name: string): Promise<PreparedImage> {
  if (upload.length > MAX_IMAGE_BYTES) {
    throw new Refusal('too_large', `${name} is over the limit of 40 MB for an image. Export a smaller one.`);
  }
  const { default: sharp } = await import('sharp');
  const found = await Promise.resolve()
    .then(() => sharp(upload).metadata())
    .catch(() => undefined);
  if (!found || !READABLE.includes(found.format) || found.compression === 'hevc') {
    const what =
      found?.compression === 'hevc' ? 'is a HEIC image, which synd cannot read' : 'is not an image that synd can read';
    throw new Refusal('invalid', `${name} ${what}. Use JPEG, PNG, GIF, WebP or AVIF.`);
  }

  const format = storedFormat(found);
  const scale = Math.min(1, Math.sqrt(MAX_PIXELS / (found.width * found.height)));
  const image = sharp(upload, { animated: format === found.format, autoOrient: true, failOn: 'error' });
  if (scale < 1) image.resize({ width: Math.max(1, Math.floor(found.autoOrient.width * scale)) });
  const { data: bytes, info } = await encode(image, format)
    .toBuffer({ resolveWithObject: true })
    .catch(() => {
      throw new Refusal('invalid', `${name} is a damaged or incomplete image. Export it again.`);
    });
  const hash = hashOf(bytes);
  return { hash, type: `image/${format}`, width: info.width, height: info.pageHeight ?? info.height, bytes };
}

/**
 * Takes an image from synd's own export as it is, because encoding it again would change its hash.
 * Returns nothing if it is damaged or has gained metadata, and so needs `prepareImage`.
 */
export async function acceptPrepared(bytes: Buffer): Promise<PreparedImage | undefined> {
  if (bytes.length > MAX_IMAGE_BYTES) return undefined;
  const { default: sharp } = await import('sharp');
  try {
    const { format, width, height, exif, xmp, iptc, comments } = await sharp(bytes).metadata();
    if (format !== 'jpeg' && format !== 'png' && format !== 'gif' && format !== 'webp') return undefined;
    if (exif || xmp || iptc || comments) return undefined;
    // Decodes it all, so that a file that was cut short is noticed.
    await sharp(bytes, { failOn: 'error' }).resize(8, 8).raw().toBuffer();
    return { hash: hashOf(bytes), type: `image/${format}`, width, height, bytes };
  } catch {
    return undefined;
  }
}

const hashOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

type StoredFormat = 'jpeg' | 'png' | 'gif' | 'webp';

function storedFormat({ format, hasAlpha }: Metadata): StoredFormat {
  if (format === 'png' || format === 'gif' || format === 'webp') return format;
  return hasAlpha ? 'png' : 'jpeg';
}

function encode(image: Sharp, format: StoredFormat): Sharp {
  return format === 'jpeg' || format === 'webp' ? image.toFormat(format, { quality: 90 }) : image.toFormat(format);
}
