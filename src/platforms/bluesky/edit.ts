import { isDeepStrictEqual } from 'node:util';
import type { RemotePart } from '../../posts/model/copy.js';
import type { Article } from './article.js';
import type { Card } from './card.js';
import type { Client } from './client.js';
import type { BlueskyPart } from './compose.js';
import { ownRecordKey } from './find-and-remove.js';
import { updateDocument } from './standard-site.js';

/**
 * A post cannot be edited, but an article's document can: so only when the post itself stays the same. The card's
 * description counts as the document's, since Bluesky shows that one in its place.
 */
export function canEdit(before: BlueskyPart, after: BlueskyPart): boolean {
  const [old, now] = [split(before), split(after)];
  return !isDeepStrictEqual(old.document, now.document) && isDeepStrictEqual(old.post, now.post);
}

function split({ article, ...post }: BlueskyPart): { post: object; document?: Article & Pick<Card, 'description'> } {
  if (!article || !post.card) return { post };
  const { description, ...card } = post.card;
  return { post: { ...post, card }, document: { ...article, description } };
}

export async function edit(
  client: Client,
  remote: RemotePart,
  part: BlueskyPart,
  signal: AbortSignal,
): Promise<RemotePart> {
  const { document } = split(part);
  if (document) await updateDocument(client, await ownRecordKey(client, remote, signal), document, signal);
  return remote;
}
