import type { PostImage } from '../../posts/content.js';
import type { RemotePart } from '../../posts/copy.js';
import { messageOf, StepError } from '../../posts/errors.js';
import type { ReadMedia } from '../../posts/ports.js';
import { fitImage } from '../fit-image.js';
import type { Delivery } from '../platform.js';
import type { Client } from './client.js';
import type { BlueskyPart, Mark } from './compose.js';

export const COLLECTION = 'app.bsky.feed.post';

/** Plain JSON, as the protocol writes it. */
export type PostRecord = { readonly text: string; readonly createdAt: string; readonly [field: string]: unknown };

export interface BlueskyRemote extends RemotePart {
  readonly cid: string;
}

// Newer servers take 2,000,000 bytes, but do not say so.
const IMAGE_LIMITS = { maxBytes: 1_000_000, types: ['image/jpeg', 'image/png', 'image/webp', 'image/gif'] };

/** Uploads the part's images and resolves its mentions. */
export async function buildRecord(
  client: Client,
  readMedia: ReadMedia,
  part: BlueskyPart,
  { earlier, signal }: Delivery,
): Promise<PostRecord> {
  const facets = (await Promise.all(part.marks.map((mark) => facetsOf(client, mark, signal)))).flat();
  const images = await uploadImages(client, readMedia, part.images, signal);
  const [root, parent] = [earlier[0], earlier.at(-1)];
  return {
    $type: COLLECTION,
    text: part.text,
    createdAt: new Date().toISOString(),
    ...(facets.length > 0 && { facets }),
    ...(images.length > 0 && { embed: { $type: 'app.bsky.embed.images', images } }),
    ...(root && parent && { reply: { root: referenceTo(root), parent: referenceTo(parent) } }),
  };
}

export async function uploadImages(
  client: Client,
  readMedia: ReadMedia,
  images: readonly PostImage[],
  signal: AbortSignal,
): Promise<object[]> {
  const uploaded: object[] = [];
  for (const { hash, alt } of images) {
    const stored = await readMedia(hash).catch((error: unknown) => {
      const nextStep = 'If this goes on, check that Postgres is up.';
      throw new StepError(`The image could not be read: ${messageOf(error)}`, { nextStep });
    });
    const { bytes, type, width, height } = await fitImage(stored, IMAGE_LIMITS);
    const { data } = await client.call(signal, (api) => api.repo.uploadBlob(bytes, { encoding: type }), 120_000);
    const { ref, mimeType, size } = data.blob;
    const image = { $type: 'blob', ref: { $link: ref.toString() }, mimeType, size };
    uploaded.push({ image, alt, aspectRatio: { width, height } });
  }
  return uploaded;
}

async function facetsOf(client: Client, mark: Mark, signal: AbortSignal): Promise<object[]> {
  const { kind, value, byteStart, byteEnd } = mark;
  const facet = (type: string, fields: object): object[] => [
    { index: { byteStart, byteEnd }, features: [{ $type: `app.bsky.richtext.facet#${type}`, ...fields }] },
  ];
  if (kind === 'link') return facet('link', { uri: value });
  if (kind === 'hashtag') return facet('tag', { tag: value });
  try {
    const { data } = await client.call(signal, (api) => api.identity.resolveHandle({ handle: value }), 10_000);
    return facet('mention', { did: data.did });
  } catch (error) {
    // Someone else's broken domain must not hold the post up, whatever the error that it causes.
    if (signal.aborted || (error instanceof StepError && (error.badLogin || error.retryAfterMs))) throw error;
    return [];
  }
}

function referenceTo(remote: RemotePart): { uri: string; cid: string } {
  return { uri: remote.id, cid: (remote as BlueskyRemote).cid };
}
