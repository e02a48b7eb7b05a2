import { messageOf } from '../../../base/errors.js';
import { invalid } from '../../../posts/rules/text-fields.js';
import type { Source } from '../../source.js';
import { orSkip, type SourceEntry } from '../fields.js';
import { readActivities } from './activity.js';
import { mediaName, openMedia, type Packing, readOutbox } from './container.js';
import { isImage, readNote } from './post.js';

export async function openMastodon(path: string, packing: Packing): Promise<Source> {
  const unreadable = (cause: string): never => {
    throw invalid(`${path} cannot be read as a Mastodon archive (${cause}). Download it again.`);
  };
  const outbox = await readOutbox(path, packing).catch((error: unknown) => unreadable(messageOf(error)));
  if (!outbox) {
    throw invalid(
      `${path} holds no outbox.json, so it is not a Mastodon archive. Unpack it, and import the file or folder inside.`,
    );
  }
  const activities = readActivities(itemsOf(outbox) ?? unreadable('outbox.json is not a whole list of posts'));
  const attachments = activities.flatMap((activity) => ('note' in activity ? activity.note.attachment : []));
  const wanted = new Set(attachments.filter(isImage).map(({ url }) => mediaName(url ?? '')));

  async function* entries(): AsyncGenerator<SourceEntry> {
    const media = await openMedia(path, packing, wanted).catch((error: unknown) => unreadable(messageOf(error)));
    try {
      for (const activity of activities) {
        yield 'note' in activity ? await orSkip(activity.name, () => readNote(activity.note, media)) : activity;
      }
    } finally {
      await media.close();
    }
  }
  return { label: 'Mastodon archive', total: activities.length, entries: entries() };
}

function itemsOf(outbox: Buffer): unknown[] | null {
  try {
    const { orderedItems } = JSON.parse(new TextDecoder().decode(outbox));
    return Array.isArray(orderedItems) ? orderedItems : null;
  } catch {
    return null;
  }
}
