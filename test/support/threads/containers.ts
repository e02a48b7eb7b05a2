import sharp from 'sharp';
import { DAY_MS, mediaNotFound, missing, Refused, requireScope, type State, type StoredContainer } from './state.js';

/** The server's own count. It shares no code with the product's. */
export function postLength(text: string): number {
  const pieces = [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment);
  const isEmoji = (piece: string) => /\p{Emoji_Presentation}|\p{Extended_Pictographic}|\u20e3/u.test(piece);
  return pieces.reduce((sum, piece) => sum + (isEmoji(piece) ? Buffer.byteLength(piece) : [...piece].length), 0);
}

async function fetchImage(url: string, alt: string) {
  if (!/^http:\/\/(127\.0\.0\.1|localhost):\d+\//.test(url)) throw new Error('This server fetches from loopback only');
  const response = await fetch(url, { redirect: 'error' });
  if (!response.ok) throw new Error(`FAILED_DOWNLOADING_IMAGE (${response.status})`);
  const bytes = Buffer.from(await response.arrayBuffer());
  const { format, width, height } = await sharp(bytes).metadata();
  if (!['jpeg', 'png'].includes(format) || bytes.length > 8_000_000) throw new Error('INVALID_FORMAT');
  if (width < 320 || width > 1440 || Math.max(width / height, height / width) > 10) throw new Error('INVALID_SIZE');
  return { url, alt, width, height };
}

function statusOf(state: State, container: StoredContainer) {
  return container.status !== 'PUBLISHED' && state.now() - container.createdAt > DAY_MS ? 'EXPIRED' : container.status;
}

function isUnseen(state: State, container: StoredContainer, call: 'read' | 'publish' | 'carousel') {
  return state.now() - container.createdAt < (state.options.unseenMs?.[call] ?? 0);
}

function coveredBy({ media_type: type, text = '', text_entities = '[]', is_spoiler_media }: Record<string, string>) {
  if (is_spoiler_media && type === 'TEXT') throw new Refused('A media spoiler needs an image, a video or a carousel');
  const entities = JSON.parse(text_entities);
  const isValid = ({ entity_type, offset, length }) =>
    entity_type === 'SPOILER' && offset >= 0 && length > 0 && offset + length <= text.length;
  if (entities.length > 10 || !entities.every(isValid)) throw new Refused('Invalid text_entities');
  return {
    media: is_spoiler_media === 'true',
    text: entities.map(({ offset, length }) => text.slice(offset, offset + length)),
  };
}

function childImages(state: State, children = '') {
  const found = children.split(',').map((id) => state.containers.get(id));
  if (found.length < 2 || found.length > 20) throw new Refused('A carousel takes 2 to 20 children');
  const isReady = (child) => statusOf(state, child) === 'FINISHED' && !isUnseen(state, child, 'carousel');
  if (!found.every((child) => child?.isCarouselItem && isReady(child)))
    throw new Refused('Invalid carousel children', 100, 4279004);
  return found.flatMap((child) => child.images);
}

export async function createContainer(state: State, params: Record<string, string>) {
  requireScope(state, 'content_publish');
  const {
    media_type: type,
    text = '',
    alt_text: alt = '',
    topic_tag: topicTag = null,
    reply_to_id: replyTo = null,
  } = params;
  if (!['TEXT', 'IMAGE', 'CAROUSEL'].includes(type)) throw new Refused('Invalid media_type');
  if (type === 'TEXT' && !text.trim()) throw new Refused('The parameter text is required');
  if (postLength(text) > 500) throw new Refused('Param text must be at most 500 characters long', 100, undefined, 500);
  const links = text.match(/https?:\/\/\S+/g)?.map((link) => link.replace(/[.,;:!?)…]+$/, ''));
  if (new Set(links).size > 5) throw new Refused('THREADS_API__LINK_LIMIT_EXCEEDED');
  if (topicTag !== null && (!topicTag || topicTag.length > 50 || /[.&]/.test(topicTag)))
    throw new Refused('Invalid topic_tag');
  if ([...alt].length > 1000) throw new Refused('Param alt_text must be at most 1000 characters long');
  if (replyTo) requireScope(state, 'manage_replies');
  if (replyTo && !state.posts.some(({ id }) => id === replyTo)) throw missing(replyTo);

  const pollsLeft = state.options.polls?.[type] ?? 0;
  const container: StoredContainer = {
    id: state.nextId(),
    text,
    topicTag,
    replyTo,
    images: type === 'CAROUSEL' ? childImages(state, params.children) : [],
    covered: coveredBy(params),
    isCarouselItem: params.is_carousel_item === 'true',
    pollsLeft,
    status: pollsLeft > 0 ? 'IN_PROGRESS' : 'FINISHED',
    createdAt: state.now(),
  };
  try {
    if (type === 'IMAGE') container.images = [await fetchImage(params.image_url, alt)];
  } catch (error) {
    if (state.options.fetchesAtOnce) throw new Refused('An unknown error occurred', 1, 2207052);
    Object.assign(container, { status: 'ERROR', error: error.message });
  }
  state.containers.set(container.id, container);
  return { id: container.id };
}

export function showContainer(state: State, container: StoredContainer) {
  if (container.isLost || isUnseen(state, container, 'read')) throw mediaNotFound();
  if (container.status === 'IN_PROGRESS' && container.pollsLeft-- <= 0) container.status = 'FINISHED';
  return { id: container.id, status: statusOf(state, container), error_message: container.error };
}

/** Meta does not say what a second publish does, so this takes the worst case: a second post. */
export function publishContainer(state: State, id: string) {
  requireScope(state, 'content_publish');
  const container = state.containers.get(id);
  if (!container || container.isCarouselItem) throw missing(id);
  const isReady = ['FINISHED', 'PUBLISHED'].includes(statusOf(state, container));
  if (!isReady || container.isLost || isUnseen(state, container, 'publish')) throw mediaNotFound();
  const today = state.posts.filter(({ replyTo, createdAt }) => !replyTo && state.now() - createdAt < DAY_MS);
  if (!container.replyTo && today.length >= (state.options.dailyPosts ?? 250))
    throw new Refused('The publishing limit was reached', 9, 2207042);
  const fault = state.publishFaults.shift();
  if (fault && !fault.publishes) throw fault.error;
  container.status = 'PUBLISHED';
  const post = state.store(container);
  if (fault) throw fault.error;
  return { id: post.id };
}
