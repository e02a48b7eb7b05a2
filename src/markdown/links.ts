import { elementsIn, type TextNode } from './tree.js';

/** An address as the page at `url` links to it. One within the page stays as it is. */
export function absolute(address: string, url: string): string {
  return address.startsWith('#') || !URL.canParse(address, url) ? address : new URL(address, url).href;
}

/** Where the links of the page at `url` lead, each once and in order. */
export function linksIn(tree: readonly TextNode[], url: string): string[] {
  const written = new Set(elementsIn(tree, 'a').flatMap(({ attrs }) => attrs?.href || []));
  return [...new Set([...written].map((address) => absolute(address, url)))];
}
