import { decodeHTML } from 'entities';

const LISTS = ['sitemap.xml', 'sitemap-0.xml', 'feed.xml', 'index.xml', 'rss.xml', 'atom.xml', 'feed/feed.xml'];
const MAX_BYTES = 8 * 1024 * 1024;

/** The page that the site's sitemap or feed has for one of `slugs`, with the list that names it. */
export async function findListedAddress(
  baseUrl: string,
  slugs: readonly string[],
): Promise<{ list: string; url: URL; slug: string } | undefined> {
  const texts = await Promise.all(LISTS.map((list) => openingOf(`${baseUrl}/${list}`).catch(() => '')));
  const listed = texts.flatMap((text, at) =>
    [...text.matchAll(/<(?:loc|link)>\s*([^<\s]+)|<link\b[^<>]*\bhref="([^"]+)"/g)].flatMap(([, inside, href]) => {
      const address = decodeHTML(inside ?? href ?? '');
      return URL.canParse(address, baseUrl) ? { list: LISTS[at] ?? '', url: new URL(address, baseUrl) } : [];
    }),
  );
  for (const slug of slugs) {
    const found = listed.find(({ url }) => {
      const path = url.pathname.replace(/(\/index)?(\.html|\/)$/, '');
      return path.endsWith(`/${encodeURI(slug)}`) && !/\/(tags?|categories)\//.test(path);
    });
    if (found) return { ...found, slug };
  }
  return undefined;
}

async function openingOf(url: string): Promise<string> {
  const response = await fetch(url, { signal: AbortSignal.timeout(10_000), headers: { 'user-agent': 'synd' } });
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= MAX_BYTES) break;
  }
  return response.ok ? Buffer.concat(chunks).toString() : '';
}
