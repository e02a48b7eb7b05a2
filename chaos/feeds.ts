import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Journal } from './journal.js';
import { FEEDS, type Planned, planPost } from './plan.js';
import type { Random } from './random.js';

const RENUMBERED = "feed's ids changed";

interface Item {
  readonly feed: Planned['feed'];
  readonly date: string;
  readonly title: string;
  readonly body: string;
}

/** A site that synd does not make, with a feed for each of `FEEDS`. */
export interface FeedSite {
  readonly url: string;
  /** Adds the item or changes its text. Its feed is shuffled, and every second time all ids change. */
  put(planned: Planned): void;
  stop(): void;
}

export const itemPath = ({ marks }: Planned): string => `/items/${marks[0]?.toLowerCase()}/`;

export async function startFeedSite(random: Random, journal: Journal): Promise<FeedSite> {
  const items = new Map<string, Item>();
  let order: [string, Item][] = [];
  let changes = 0;
  let lastServed: number | undefined;
  journal.expect(RENUMBERED);

  function rss(feed: string): string {
    const numbering = Math.floor(changes / 2);
    if (numbering !== (lastServed ?? numbering)) journal.happened(RENUMBERED);
    lastServed = numbering;
    const entries = order
      .filter(([, item]) => item.feed === feed)
      .map(
        ([path, { date, title, body }]) =>
          `<item><guid isPermaLink="false">${numbering}${path}</guid><link>${url}${path}</link><pubDate>${date}</pubDate>` +
          `<title>${title}</title><description>${body}</description></item>`,
      );
    return `<rss version="2.0"><channel><title>${feed}</title><link>${url}/</link>${entries.join('')}</channel></rss>`;
  }

  function put(planned: Planned): void {
    const { title = '', body = '' } = planned.input;
    const date = items.get(itemPath(planned))?.date ?? new Date().toUTCString();
    items.set(itemPath(planned), { feed: planned.feed, date, title, body });
    order = random.shuffled([...items]);
    changes++;
  }

  const server = createServer(({ url: path = '', headers }, response) => {
    const item = items.get(path);
    const feed = FEEDS.find((name) => path === `/${name}.xml`);
    const etag = `"${changes}"`;
    if (item) response.writeHead(200, { 'content-type': 'text/html' }).end(`<h1>${item.title}</h1><p>${item.body}</p>`);
    else if (!feed) response.writeHead(404).end();
    else if (headers['if-none-match'] === etag) response.writeHead(304).end();
    else response.writeHead(200, { 'content-type': 'application/rss+xml', etag }).end(rss(feed));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  // These are there before synd follows, so not even a standing approval may send them.
  for (const [index, feed] of [...FEEDS, ...FEEDS].entries())
    put({ ...(await planPost(String(3000 + index), index < 2 ? 'short' : 'long', 'draft')), feed });
  return { url, put, stop: () => server.close().closeAllConnections() };
}
