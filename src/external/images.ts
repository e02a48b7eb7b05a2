import { messageOf } from '../base/errors.js';
import { printable } from '../client/printable.js';
import type { ImageInput } from '../client/types.js';
import type { AllowedHost } from '../fetch/allowed-hosts.js';
import type { FetchPublic } from '../fetch/index.js';
import { fetchImage } from '../fetch/resource.js';
import { prepareImage } from '../media/prepare-image.js';
import type { PhotoUrl } from '../posts/model/content.js';

const IMAGE_MS = 10_000;

/** An image that cannot be fetched or read is left out, with a warning. */
export async function fetchImages(
  fetchPublic: FetchPublic,
  wanted: readonly PhotoUrl[],
  allow: readonly AllowedHost[],
): Promise<{ images: ImageInput[]; warnings: string[] }> {
  const answers = await Promise.allSettled(
    wanted.map(({ url }) => fetchImage(fetchPublic, url, { allow, timeMs: IMAGE_MS })),
  );
  const images = new Map<string, ImageInput>();
  const warnings: string[] = [];
  for (const [index, { url, alt }] of wanted.entries()) {
    const answer = answers[index];
    try {
      if (answer?.status !== 'fulfilled') throw answer?.reason;
      const { hash } = await prepareImage(answer.value, 'It');
      if (!images.has(hash)) images.set(hash, { data: answer.value.toString('base64'), alt });
    } catch (error) {
      const reason = printable(messageOf(error)).replace(/\s+/g, ' ').trim().slice(0, 300);
      warnings.push(`The image ${url.slice(0, 200)} is left out. ${reason}`);
    }
  }
  return { images: [...images.values()], warnings };
}
