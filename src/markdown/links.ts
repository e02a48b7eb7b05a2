import { elementsIn, type TextNode } from './tree.js';

/** An address as the page at `url` links to it. One within the page stays as it is. */
export function absolute(address: string, url: string): string {
  if (address.startsWith('#')) return address;
  try {
    return new URL(address, url).href;
  } catch {
    return address;
  }
}

/** Where the links of the page at `url` lead, each once and in order. */
export function linksIn(tree: readonly TextNode[], url: string): string[] {
  const written = new Set(elementsIn(tree, 'a').flatMap(({ attrs }) => attrs?.href || []));
  return [...new Set([...written].map((address) => absolute(address, url)))];
}
