import { messageOf, StepError } from '../base/errors.js';

interface ImageLimits {
  readonly maxBytes: number;
  readonly maxPixels?: number;
  /** The media types that the network accepts. */
  readonly types: readonly string[];
}

interface FittedImage {
  readonly bytes: Buffer;
  readonly type: string;
  readonly width: number;
  readonly height: number;
}

const NEXT_STEP = 'Revise the post with another image, and approve it again.';
/** No network shows more, and starting here spares several slow rounds on a large photo. */
const LARGEST_SHOWN = 3840 * 2160;

/** An image that already fits is returned untouched. The same input gives the same bytes. Throws `StepError`. */
export async function fitImage(bytes: Buffer, limits: ImageLimits): Promise<FittedImage> {
  try {
    return await fit(bytes, limits);
  } catch (error) {
    throw new StepError(`The image could not be fitted: ${messageOf(error)}`, { permanent: true, nextStep: NEXT_STEP });
  }
}

async function fit(bytes: Buffer, { maxBytes, maxPixels = Infinity, types }: ImageLimits): Promise<FittedImage> {
  const { default: sharp } = await import('sharp');
  const { format, autoOrient, hasAlpha } = await sharp(bytes).metadata();
  const { width, height } = autoOrient;
  const type = `image/${format}`;
  if (bytes.length <= maxBytes && width * height <= maxPixels && types.includes(type)) {
    return { bytes, type, width, height };
  }

  const preferred = hasAlpha ? (['webp', 'jpeg', 'png'] as const) : (['jpeg', 'webp', 'png'] as const);
  const target = preferred.find((name) => types.includes(`image/${name}`));
  if (!target) throw new Error('the network accepts none of JPEG, WebP and PNG.');

  let scale = Math.min(1, Math.sqrt(Math.min(maxPixels, LARGEST_SHOWN) / (width * height)));
  for (;;) {
    const size = { width: Math.max(1, Math.floor(width * scale)), height: Math.max(1, Math.floor(height * scale)) };
    const image = sharp(bytes)
      .autoOrient()
      .resize({ ...size, fit: 'fill' });
    if (target === 'jpeg') image.flatten({ background: 'white' });
    const smaller = await image.toFormat(target, target === 'png' ? {} : { quality: 82 }).toBuffer();
    if (smaller.length <= maxBytes) return { bytes: smaller, type: `image/${target}`, ...size };
    if (size.width * size.height === 1) throw new Error(`it cannot be made smaller than ${maxBytes} bytes.`);
    scale *= Math.min(0.9, Math.sqrt(maxBytes / smaller.length));
  }
}
