import { isDeepStrictEqual } from 'node:util';
import { hasAddress, type Post } from '../../posts/model/post.js';
import { checkinText } from './checkin.js';
import { type EntryReader, entryOf, type MicropubEntry } from './entry.js';
import type { Update } from './request.js';
import { editableValues } from './source.js';
import { textOf, type Values } from './values.js';

export function applyUpdate(before: Values, { replace, add, remove, drop }: Update): Values {
  const values = new Map([...before, ...replace]);
  for (const [name, added] of add) values.set(name, [...(values.get(name) ?? []), ...added]);
  for (const [name, removed] of remove) {
    // A photo with alt text can be named by its address alone.
    const isRemoved = (value: unknown): boolean =>
      removed.some((each) => isDeepStrictEqual(each, value) || (each !== '' && each === textOf(value)));
    values.set(
      name,
      (values.get(name) ?? []).filter((value) => !isRemoved(value)),
    );
  }
  for (const name of drop) values.set(name, []);
  return values;
}

/** Only the fields that the update reaches, so that it spoils nothing that Micropub cannot express. */
export async function changesOf(
  post: Post,
  update: Update,
  networks: readonly string[],
  reader: EntryReader,
): Promise<MicropubEntry> {
  const values = editableValues(post.content, reader.uploads).set('mp-syndicate-to', [...networks]);
  // A text that synd made from the check-in is made again, so that it reflects a changed or hidden place.
  if (post.content.body === checkinText(values)) values.delete('content');
  const updated = applyUpdate(values, update);
  const before = new Map(Object.entries(await entryOf(values, reader)));
  const after = await entryOf(updated, reader);
  const changed = Object.entries(after).filter(([field, value]) => !isDeepStrictEqual(value, before.get(field)));
  const changes: MicropubEntry = Object.fromEntries(changed);
  const isRenamed = !isDeepStrictEqual(values.get('name'), updated.get('name'));
  const staysArticle = post.content.kind === 'long' && after.title;
  return {
    ...changes,
    kind: isRenamed && !staysArticle ? after.kind : undefined,
    title: isRenamed ? after.title : undefined,
    attachments: after.attachments,
    properties: after.properties,
    slug: changes.slug ?? reservedSlug(post),
  };
}

/** A draft's address follows its text, unless it has a slug. */
function reservedSlug(post: Post): string | undefined {
  return hasAddress(post) || post.origin || post.content.slug
    ? undefined
    : /([^/]+?)(\/|\.html?)$/.exec(post.path)?.[1];
}
