import { type DefaultTreeAdapterTypes, parse } from 'parse5';

type Node = DefaultTreeAdapterTypes.Node;

export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
}

export interface Page {
  readonly url: string;
  /** In the document's order. */
  readonly tags: readonly Tag[];
  readonly text: string;
  /** Null for what is no URL. */
  resolve(address: string | undefined): string | null;
}

const LINKING = ['a', 'area', 'img', 'video', 'audio', 'source', 'blockquote', 'q', 'data'];

export function readPage(html: string, url: string): Page {
  const tags: Tag[] = [];
  let text = '';
  const stack: Node[] = [parse(html)];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if ('value' in node) text += node.value;
    if ('tagName' in node) {
      tags.push({ name: node.tagName, attributes: Object.fromEntries(node.attrs.map((a) => [a.name, a.value])) });
    }
    if ('childNodes' in node) for (const child of [...node.childNodes].reverse()) stack.push(child);
  }
  const declared = tags.find(({ name, attributes }) => name === 'base' && attributes.href)?.attributes.href;
  const base = absolute(declared, url) ?? url;
  return { url, tags, text, resolve: (address) => absolute(address, base) };
}

export function absolute(address: string | undefined, base?: string): string | null {
  return address !== undefined && URL.canParse(address, base) ? new URL(address, base).href : null;
}

export function isWebUrl(address: unknown): address is string {
  if (typeof address !== 'string' || !/^https?:\/\/[^\s\p{Cc}]+$/iu.test(address) || !URL.canParse(address))
    return false;
  const { username, password } = new URL(address);
  return !username && !password;
}

export const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

/** Without their fragments. */
export function linksOf({ tags, resolve }: Page): Set<string> {
  const addresses = tags
    .filter(({ name }) => LINKING.includes(name))
    .flatMap(({ attributes: { href, src, cite, value } }) => resolve(href ?? src ?? cite ?? value) ?? []);
  return new Set(addresses.map(withoutFragment));
}

/** How a static host, which cannot answer 410, says that a page was deleted. */
export function saysGone({ tags }: Page): boolean {
  return tags.some(
    ({ name, attributes }) =>
      name === 'meta' &&
      attributes['http-equiv']?.toLowerCase() === 'status' &&
      /^\s*410/.test(attributes.content ?? ''),
  );
}
