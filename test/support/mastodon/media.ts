import sharp from 'sharp';
import { MATRIX_LIMIT } from './instance.js';
import { notFound, ok, refuse, type State, type StoredMedia } from './state.js';

const DAY_MS = 86_400_000;

export const invalid = (state: State, message: string) => refuse(state.dialect === 'gotosocial' ? 400 : 422, message);

export function mediaJson(state: State, media: StoredMedia) {
  const url = media.pollsLeft < 0 ? `${state.url}/media/${media.id}` : null;
  return { id: media.id, type: 'image', url, description: media.description || null };
}

export function findMedia(state: State, id: string) {
  const media = state.media.get(id);
  return media && (media.attached || state.now() - media.createdAt < DAY_MS) ? media : undefined;
}

export async function uploadMedia(state: State, { file, description = '' }) {
  if (!(file instanceof Blob)) return invalid(state, 'File is missing');
  const bytes = Buffer.from(await file.arrayBuffer());
  const image = await sharp(bytes)
    .metadata()
    .catch(() => null);
  if (!image || file.type !== `image/${image.format}`) return invalid(state, 'File content type is invalid');
  if (bytes.length >= state.imageSizeLimit) return invalid(state, 'File is too large');
  const { width, height } = image;
  if (width * height > (image.format === 'gif' && state.isMastodon ? 921_600 : MATRIX_LIMIT)) {
    return invalid(state, `${width}x${height} images are not supported`);
  }
  // A form carries each newline as CRLF, so it counts as two.
  if ([...description].length > state.altLimit) return invalid(state, 'Description is too long');
  const slow = state.isMastodon && state.mediaPolls > 0;
  const media = {
    id: state.nextId(),
    description: description.replaceAll('\r\n', '\n'),
    type: file.type,
    bytes,
    width,
    height,
    createdAt: state.now(),
    pollsLeft: slow ? state.mediaPolls : -1,
    attached: false,
  };
  state.media.set(media.id, media);
  return ok(mediaJson(state, media), slow ? 202 : 200);
}

export function showMedia(state: State, id: string) {
  const media = findMedia(state, id);
  if (!media || (media.attached && state.isMastodon)) return notFound();
  media.pollsLeft--;
  return ok(mediaJson(state, media), media.pollsLeft < 0 ? 200 : 206);
}

export function describeMedia(state: State, id: string, { description = '' }) {
  const media = findMedia(state, id);
  if (!media || (media.attached && state.dialect !== 'akkoma')) return notFound();
  media.description = description;
  return ok(mediaJson(state, media));
}
