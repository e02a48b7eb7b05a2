import type { PublicResponse } from '../guard/index.js';
import { absolute, isHtml, readPage, withinTime } from './html.js';

// A comma or a semicolon within quotes or angle brackets separates nothing.
const LINK = /<([^<>]*)>((?:[^",]|"(?:[^"\\]|\\.)*")*)/g;
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

const isEndpoint = (rel = ''): boolean => rel.toLowerCase().split(/\s+/).includes('webmention');

export function endpointOf({ url, headers, body }: PublicResponse): string | null {
  for (const [, address, parameters = ''] of (headers.get('link') ?? '').matchAll(LINK)) {
    const rel = [...parameters.matchAll(PARAMETER)].find(([, name]) => name?.toLowerCase() === 'rel');
    if (isEndpoint(rel?.[2] ?? rel?.[3])) return absolute(address, url);
  }
  const page = isHtml(headers) ? withinTime(() => readPage(body, url)) : null;
  const tag = page?.tags.find(
    ({ name, attributes: { rel, href } }) => ['link', 'a'].includes(name) && href !== undefined && isEndpoint(rel),
  );
  return page?.resolve(tag?.attributes.href) ?? null;
}
