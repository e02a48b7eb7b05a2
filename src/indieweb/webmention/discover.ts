import type { PublicResponse } from '../../fetch/index.js';
import { isHtml } from '../../fetch/resource.js';
import { withinTime } from '../parse-limit.js';
import { absolute, readPage } from './html.js';

// A comma or a semicolon within quotes or angle brackets separates nothing.
const LINK = /<([^<>]*)>((?:[^",]|"(?:[^"\\]|\\.)*")*)/g;
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;
const HEAD_LENGTH = 64 * 1024;

const isEndpoint = (rel = ''): boolean => rel.toLowerCase().split(/\s+/).includes('webmention');

export function endpointOf({ url, headers, body }: PublicResponse): string | null {
  for (const [, address, parameters = ''] of (headers.get('link') ?? '').matchAll(LINK)) {
    const rel = [...parameters.matchAll(PARAMETER)].find(([, name]) => name?.toLowerCase() === 'rel');
    if (isEndpoint(rel?.[2] ?? rel?.[3])) return absolute(address, url);
  }
  // Parsing a long page is slow. Most name no endpoint, or name it early.
  if (!isHtml(headers) || !/webmention/i.test(body)) return null;
  return endpointIn(body.slice(0, HEAD_LENGTH), url) ?? (body.length > HEAD_LENGTH ? endpointIn(body, url) : null);
}

function endpointIn(html: string, url: string): string | null {
  const page = withinTime(() => readPage(html, url));
  const tag = page?.tags.find(
    ({ name, attributes: { rel, href } }) => ['link', 'a'].includes(name) && href !== undefined && isEndpoint(rel),
  );
  return page?.resolve(tag?.attributes.href) ?? null;
}
