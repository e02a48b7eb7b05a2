import { isDeepStrictEqual } from 'node:util';
import type { RemotePart } from '../../posts/model/copy.js';
import type { Client } from './client.js';
import type { BlueskyPart } from './compose.js';
import { ownRecordKey } from './find-and-remove.js';
import { updateDocument } from './standard-site.js';

/** A post cannot be edited, but an article's document can: so only when the post itself stays the same. */
export function canEdit({ article: old, ...before }: BlueskyPart, { article, ...after }: BlueskyPart): boolean {
  return !isDeepStrictEqual(old, article) && isDeepStrictEqual(before, after);
}

export async function edit(
  client: Client,
  remote: RemotePart,
  { article }: BlueskyPart,
  signal: AbortSignal,
): Promise<RemotePart> {
  if (article) await updateDocument(client, await ownRecordKey(client, remote, signal), article, signal);
  return remote;
}
