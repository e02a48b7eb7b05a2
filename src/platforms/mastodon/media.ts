import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { PostImage } from '../../posts/content.js';
import { StepError } from '../../posts/errors.js';
import { fitImage } from '../fit-image.js';
import { hasOutcome } from './faults.js';
import { type Connection, request } from './request.js';
import type { Sending, Session } from './search.js';

const IMAGE_TYPES = ['image/jpeg', 'image/png', 'image/gif', 'image/webp'];
/** Mastodon applies this to GIFs, and does not advertise it. */
const MAX_GIF_PIXELS = 921_600;
const UPLOAD_TIMEOUT_MS = 60_000;
const PROCESSING_TIMEOUT_MS = 60_000;

const mediaSchema = z.object({ id: z.string(), url: z.string().nullish() });
type Upload = z.infer<typeof mediaSchema>;

/** The ids of the part's images, ready to attach. Earlier uploads are reused while the server still has them. */
export async function prepareMedia(sending: Sending, earlierIds: readonly string[]): Promise<string[]> {
  const ids: string[] = [];
  for (const [index, image] of sending.part.images.entries()) {
    const kept = await findUpload(sending.connection, earlierIds[index]);
    ids.push(await whenProcessed(sending.connection, kept ?? (await upload(sending, image))));
  }
  return ids;
}

export async function uploadImage(session: Session, image: PostImage): Promise<string> {
  return whenProcessed(session.connection, await upload(session, image));
}

async function upload({ connection, services, profile: { rules } }: Session, image: PostImage): Promise<Upload> {
  const { bytes, type } = await fitImage(await services.readMedia(image.hash), {
    // Mastodon wants a file below its limit, not at it.
    maxBytes: rules.maxImageBytes - 1,
    maxPixels: image.type === 'image/gif' && rules.dialect === 'mastodon' ? MAX_GIF_PIXELS : rules.maxImagePixels,
    types: IMAGE_TYPES,
  });
  const file = new File([new Uint8Array(bytes)], type.replace('/', '.'), { type });
  return request(connection, {
    action: 'upload an image',
    schema: mediaSchema,
    timeoutMs: UPLOAD_TIMEOUT_MS,
    // The polling in `masto` always waits a second, and does not end on a 404.
    call: (client) => client.v2.media.create({ file, description: image.alt, skipPolling: true }),
  });
}

async function findUpload(connection: Connection, id: string | undefined): Promise<Upload | undefined> {
  if (!id) return undefined;
  try {
    return await request(connection, {
      action: 'process an image',
      schema: mediaSchema,
      call: (client) => client.v1.media.$select(id).fetch(),
    });
  } catch (error) {
    if (hasOutcome(error, 404)) return undefined;
    throw error;
  }
}

async function whenProcessed(connection: Connection, uploaded: Upload): Promise<string> {
  const deadline = Date.now() + PROCESSING_TIMEOUT_MS;
  let current: Upload | undefined = uploaded;
  for (let pauseMs = 200; current && !current.url && Date.now() < deadline; pauseMs = Math.min(pauseMs * 2, 3000)) {
    await sleep(pauseMs);
    current = await findUpload(connection, uploaded.id);
  }
  if (current?.url) return current.id;
  throw new StepError(`${new URL(connection.login.instance).host} did not finish processing an image`, {
    nextStep: 'Wait: synd uploads the image again.',
  });
}
