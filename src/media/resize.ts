import type { Media } from './image.js';

export interface ImageFrame {
  readonly image: Media;
  readonly minWidth: number;
  readonly maxWidth: number;
  /** The most that the longer side may be, as a multiple of the shorter. */
  readonly maxRatio: number;
}

/** A JPEG of the image, scaled and padded with white to fit the frame. */
export async function padToFrame(bytes: Buffer, { image, minWidth, maxWidth, maxRatio }: ImageFrame): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const paddedWidth = Math.max(image.width, Math.ceil(image.height / maxRatio));
  const width = Math.min(maxWidth, Math.max(minWidth, paddedWidth));
  const scaledHeight = Math.round((image.height * width) / paddedWidth);
  const height = Math.min(Math.floor(width * maxRatio), Math.max(Math.ceil(width / maxRatio), scaledHeight));
  return sharp(bytes)
    .resize({ width, height, fit: 'contain', background: 'white' })
    .flatten({ background: 'white' })
    .jpeg({ quality: 85 })
    .toBuffer();
}

export async function scaleToWebp(bytes: Buffer, width: number): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  return sharp(bytes, { animated: true }).resize({ width }).webp({ quality: 82 }).toBuffer();
}
