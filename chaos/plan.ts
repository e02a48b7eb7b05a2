import type { NewPost } from '../src/client/types.js';
import { imageInput } from '../test/support/images.js';
import type { Random } from './random.js';

/** In every text that nobody approved. */
export const UNAPPROVED = 'unapproved';

const SHAPES = ['short', 'short', 'short', 'short', 'short', 'image', 'image', 'thread', 'thread', 'long'] as const;
const FILLER = 'goes on at such a length that no two of these sentences could ever share one message on Bluesky';

/** The owner reviews each item of the first, and has given the second a standing approval. */
export const FEEDS = ['reviewed', 'auto'] as const;
const ITEMS = [
  { feed: 'reviewed', fate: 'approved' },
  { feed: 'auto', fate: 'approved' },
  { feed: 'reviewed', fate: 'edited' },
  { feed: 'reviewed', fate: 'draft' },
] as const;

export interface Planned {
  readonly shape: (typeof SHAPES)[number];
  readonly input: NewPost;
  /** Words that must each arrive once. In capitals, so that they differ from the page's address in a link. */
  readonly marks: readonly string[];
  /** `edited` is approved, and then changed without approval. */
  readonly fate: 'approved' | 'edited' | 'draft';
  /** It comes as an item of this feed, and not over the API. */
  readonly feed?: (typeof FEEDS)[number];
}

export async function planPost(name: string, shape: Planned['shape'], fate: Planned['fate']): Promise<Planned> {
  const marks = Array.from({ length: shape === 'thread' ? 3 : 1 }, (_, part) => `MARK${name}PART${part}`);
  const text = `${marks[0]} is ${fate === 'draft' ? UNAPPROVED : 'news'}.`;
  const inputs: Record<Planned['shape'], () => Promise<NewPost>> = {
    short: async () => ({ body: text }),
    image: async () => ({ body: text, images: [await imageInput(`Picture ${name}`, 80 + Number(name))] }),
    long: async () => ({ kind: 'long', title: text, body: `An article that ${FILLER}.`, tags: ['crashes'] }),
    thread: async () => ({ body: marks.map((mark) => `${mark} ${FILLER}, and ${FILLER}.`).join(' '), thread: true }),
  };
  return { shape, marks, fate, input: await inputs[shape]() };
}

/** `count` posts to approve, one in five of them edited afterwards, a tenth as many drafts, and a fifth as many items. */
export async function planPosts(count: number, random: Random): Promise<Planned[]> {
  const edited = new Set(random.shuffled([...Array(count).keys()]).slice(0, count / 5));
  const posts = Array.from({ length: count }, (_, index) =>
    planPost(String(index), SHAPES[index % SHAPES.length] ?? 'short', edited.has(index) ? 'edited' : 'approved'),
  );
  const drafts = Array.from({ length: count / 10 }, (_, index) =>
    planPost(String(count + index), index % 2 ? 'image' : 'short', 'draft'),
  );
  const items = Array.from({ length: Math.ceil(count / 5 / ITEMS.length) }, () => ITEMS)
    .flat()
    .map(async ({ feed, fate }, index) => ({
      ...(await planPost(String(2000 + index), index % 3 ? 'short' : 'long', fate)),
      feed,
    }));
  return random.shuffled(await Promise.all([...posts, ...drafts, ...items]));
}
