import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { StepError } from '../../posts/errors.js';
import type { ThreadsPart } from './compose.js';
import { IMAGE_STEP, outcomeOf } from './fault.js';
import { type Connection, quote, request } from './request.js';

const PROCESSING_MS = 45_000;

export interface Container {
  readonly id: string;
  /** `IN_PROGRESS`, `FINISHED`, `PUBLISHED`, `ERROR` or `EXPIRED`; `MISSING` when Threads does not know the id. */
  readonly status: string;
  readonly error_message?: string | null;
  readonly serverTime: number;
}

/** A container shows nothing until it is published, so one that is lost on the way does no harm. */
export async function createContainer(
  connection: Connection,
  part: ThreadsPart,
  replyTo: string | undefined,
): Promise<string> {
  const shared = { text: part.text, topic_tag: part.topicTag, reply_to_id: replyTo };
  const images = part.imageUrls.map((url, index) => ({
    media_type: 'IMAGE',
    image_url: url,
    alt_text: part.images[index]?.alt,
  }));
  if (images.length < 2) return create(connection, { media_type: 'TEXT', ...shared, ...images[0] });

  const children: string[] = [];
  for (const image of images) children.push(await create(connection, { ...image, is_carousel_item: 'true' }));
  const deadline = Date.now() + PROCESSING_MS;
  for (const id of children) requireFinished(connection, await whenProcessed(connection, id, deadline));
  return create(connection, { media_type: 'CAROUSEL', ...shared, children: children.join(',') });
}

async function create(connection: Connection, params: Record<string, string | undefined>): Promise<string> {
  const schema = z.object({ id: z.string() });
  return (await request(connection, { action: 'prepare the post', method: 'POST', path: 'me/threads', params, schema }))
    .id;
}

export async function readContainer(connection: Connection, id: string): Promise<Container> {
  try {
    const answer = await request(connection, {
      action: 'check the prepared post',
      path: encodeURIComponent(id),
      params: { fields: 'status,error_message' },
      schema: z.object({ status: z.string(), error_message: z.string().nullish() }),
    });
    return { ...answer, id };
  } catch (error) {
    if (outcomeOf(error) !== 'missing') throw error;
    return { id, status: 'MISSING', serverTime: Date.now() };
  }
}

/** Still `IN_PROGRESS` if the deadline passes. */
export async function whenProcessed(
  connection: Connection,
  id: string,
  deadline = Date.now() + PROCESSING_MS,
): Promise<Container> {
  for (let pauseMs = 250; ; pauseMs = Math.min(pauseMs * 2, 5000)) {
    const container = await readContainer(connection, id);
    if (container.status !== 'IN_PROGRESS' || Date.now() > deadline) return container;
    await sleep(pauseMs);
  }
}

export function requireFinished({ token }: Connection, { status, error_message: reason }: Container): void {
  if (status === 'FINISHED') return;
  if (status !== 'ERROR')
    throw new StepError('Threads has not finished preparing the post', { nextStep: 'Wait for the next try.' });
  // The likeliest cause passes: the site's host does not serve the image yet.
  throw new StepError(`Threads could not prepare the post: ${quote(reason || 'it gave no reason', token)}`, {
    nextStep: IMAGE_STEP,
  });
}
