import { type Planned, UNAPPROVED } from './plan.js';
import type { World } from './world.js';

export interface Message {
  readonly id: string;
  readonly text: string;
  readonly parent: string | null;
  readonly images: number;
  /** Some part of its address, by which a page links to it. */
  readonly link: string;
}

/** What the receiving side holds. Nothing here comes from synd's own records. */
export interface Received {
  readonly pages: readonly string[];
  readonly removedPages: readonly string[];
  readonly networks: Record<string, readonly Message[]>;
  /** By place, all that ever reached it. */
  readonly everything: Record<string, Buffer>;
}

export type Count = Record<'lost' | 'duplicated' | 'unapproved', string[]>;

export async function receivedBy({ remote, mastodon, proxies, blueskyPosts }: World): Promise<Received> {
  return {
    pages: await remote.pages(),
    removedPages: await remote.removedPages(),
    networks: {
      Bluesky: (await blueskyPosts()).map(({ uri, value }) => ({
        id: uri,
        text: value.text,
        parent: value.reply?.parent.uri ?? null,
        images: value.embed?.images?.length ?? 0,
        link: `/post/${uri.split('/').at(-1)}`,
      })),
      Mastodon: mastodon
        .statuses()
        .map(({ id, text, inReplyToId, media }) => ({ id, text, parent: inReplyToId, images: media.length, link: id })),
    },
    everything: {
      "the site's history": await remote.history(),
      Bluesky: Buffer.concat(proxies.bluesky.bodies),
      Mastodon: Buffer.concat(proxies.mastodon.bodies),
    },
  };
}

export function count(plan: readonly Planned[], { pages, removedPages, networks, everything }: Received): Count {
  const lost = removedPages.map((page) => `${page} was taken off the site`);
  const duplicated: string[] = [];
  const expectOne = (found: readonly unknown[], what: string): void => {
    if (found.length === 0) lost.push(`${what} is missing`);
    if (found.length > 1) duplicated.push(`${what} is there ${found.length} times`);
  };

  for (const { marks, shape } of plan.filter(({ fate }) => fate !== 'draft')) {
    const own = pages.filter((page) => marks.every((mark) => articleOf(page).includes(mark)));
    expectOne(own, `The page of ${marks[0]}`);
    for (const [network, messages] of Object.entries(networks)) {
      const parts = marks.map((mark) => messages.filter(({ text }) => text.includes(mark)));
      for (const [index, found] of parts.entries()) expectOne(found, `${marks[index]} on ${network}`);
      if (parts.some((found) => found.length !== 1)) continue;

      const thread = [...new Set(parts.flat())];
      const lacks = (what: string): number => lost.push(`${marks[0]} on ${network} lacks ${what}`);
      if (thread.some(({ parent }, index) => parent !== (thread[index - 1]?.id ?? null))) lacks('its order');
      if (shape === 'image' && thread[0]?.images !== 1) lacks('its image');
      if (own[0] && thread[0] && !own[0].includes(thread[0].link)) lacks('a link from its page');
    }
  }
  for (const [network, messages] of Object.entries(networks)) {
    const strays = messages.filter(({ text }) => !/MARK\d/.test(text));
    duplicated.push(...strays.map(({ text }) => `${network} has a message of no post: ${text}`));
  }

  const unapproved = Object.entries(everything)
    .filter(([, bytes]) => bytes.includes(UNAPPROVED))
    .map(([place]) => `Text that nobody approved reached ${place}`);
  return { lost, duplicated, unapproved };
}

/** A page may name its neighbours outside its own entry. */
function articleOf(page: string): string {
  return /<article[\s\S]*<\/article>/.exec(page)?.[0] ?? '';
}
