import type { Media } from './image.js';

/** A plain grey PNG of the given size. */
export async function placeholderImage({ width, height }: Pick<Media, 'width' | 'height'>): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  return sharp({ create: { width, height, channels: 3, background: '#9aa3ab' } })
    .png()
    .toBuffer();
}
