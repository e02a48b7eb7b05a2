import { z } from 'zod';

const list = <T extends z.ZodType>(item: T) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const audience = z.union([z.string().transform((one) => [one]), list(z.string())]).default([]);
const text = z.string().nullish();

const noteSchema = z.object({
  id: z.string(),
  url: text,
  attributedTo: text,
  inReplyTo: text,
  published: text,
  updated: text,
  to: audience,
  cc: audience,
  localOnly: z.boolean().nullish(),
  sensitive: z.boolean().nullish(),
  summary: text,
  content: text,
  contentMap: z.record(z.string(), z.unknown()).nullish(),
  tag: list(z.object({ type: text, name: text })),
  attachment: list(z.object({ mediaType: text, url: text, name: text })),
  oneOf: list(z.object({ name: z.string() })),
  anyOf: list(z.object({ name: z.string() })),
});

export type Note = z.infer<typeof noteSchema>;
export type Activity = { readonly name: string } & ({ readonly note: Note } | { readonly skipped: string });

const PUBLIC = /^(https:\/\/www\.w3\.org\/ns\/activitystreams#|as:)?Public$/;

export function visibilityOf({ to, cc, localOnly }: Note): 'public' | 'unlisted' | 'private' | 'direct' {
  // Some forks have posts that are public on their own server only.
  if (to.some((who) => PUBLIC.test(who))) return localOnly ? 'private' : 'public';
  if (cc.some((who) => PUBLIC.test(who))) return localOnly ? 'private' : 'unlisted';
  return [...to, ...cc].some((who) => who.endsWith('/followers')) ? 'private' : 'direct';
}

function readActivity(given: unknown, index: number): Activity {
  const { id, type, actor, object } = Object(given) as Record<string, unknown>;
  const name = typeof id === 'string' ? id.replace(/\/activity$/, '') : `item ${index + 1}`;
  if (type === 'Announce') return { name, skipped: 'It is a boost.' };
  const parsed = noteSchema.safeParse({ attributedTo: actor, ...Object(object) });
  if (type !== 'Create' || !parsed.success) return { name, skipped: 'It is not a post as Mastodon writes them.' };
  const note = parsed.data;
  const known = { name: note.url ?? note.id };
  return visibilityOf(note) === 'direct' ? { ...known, skipped: 'It is a direct message.' } : { ...known, note };
}

/** Keeps the owner's threads, and skips whatever hangs from another account's post. */
export function readActivities(items: readonly unknown[]): Activity[] {
  const activities = items.map(readActivity);
  const notes = new Map(activities.flatMap((found) => ('note' in found ? [[found.note.id, found.note] as const] : [])));
  const answersOthers = (start: Note): boolean => {
    const seen = new Set<Note>();
    let note = start;
    for (
      let parent = notes.get(note.inReplyTo ?? '');
      parent && !seen.has(parent);
      parent = notes.get(note.inReplyTo ?? '')
    ) {
      seen.add(parent);
      note = parent;
    }
    // The thread's first post may be the owner's, and deleted.
    return Boolean(note.inReplyTo) && !note.inReplyTo?.startsWith(`${note.attributedTo}/`);
  };
  return activities.map((activity) =>
    'note' in activity && answersOthers(activity.note)
      ? { name: activity.name, skipped: "It is a reply in someone else's thread." }
      : activity,
  );
}
