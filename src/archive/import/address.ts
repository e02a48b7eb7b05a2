import { pagePathOf, postUrl } from '../../posts/model/address.js';
import type { Content } from '../../posts/model/content.js';
import { readPath } from '../../posts/store/reading.js';
import type { ImportItem } from './item.js';

export interface ImportedAddress {
  readonly path: string;
  readonly aliases: string[];
  readonly warnings: string[];
}

/** Chooses the page's path, and adds it to `taken`, which holds paths in lower case. */
export async function placeOf(
  item: ImportItem,
  content: Content,
  baseUrl: string,
  taken: Set<string>,
): Promise<ImportedAddress> {
  const warnings: string[] = [];
  function keep(address: string): string | null {
    const { path, outside } = pathOf(address, baseUrl);
    const why = !path ? 'no page can live there' : taken.has(path.toLowerCase()) ? 'another post has it' : null;
    if (why) warnings.push(`The old address ${address} is not kept: ${why}.`);
    else if (path && outside)
      warnings.push(`The old address ${address} is outside the site, and becomes ${postUrl(baseUrl, path)}.`);
    return why ? null : path;
  }

  const path = (item.address && keep(item.address)) || numbered(await readPath(content), taken);
  const aliases = (item.aliases ?? []).flatMap((alias) => keep(alias) ?? []);
  taken.add(path.toLowerCase());
  return {
    path,
    aliases: [...new Set(aliases)].filter((alias) => alias.toLowerCase() !== path.toLowerCase()),
    warnings,
  };
}

function pathOf(address: string, baseUrl: string): { path: string | null; outside: boolean } {
  const base = new URL(postUrl(baseUrl, ''));
  try {
    const { pathname, search, protocol } = new URL(address, base);
    const outside = !pathname.startsWith(base.pathname);
    const path = decodeURIComponent(outside ? pathname : pathname.slice(base.pathname.length));
    return { path: search || !/^https?:$/.test(protocol) ? null : pagePathOf(path), outside };
  } catch {
    return { path: null, outside: false };
  }
}

function numbered(wanted: string, taken: Set<string>): string {
  let path = wanted;
  for (let number = 2; taken.has(path.toLowerCase()); number++) path = wanted.replace(/\/$/, `-${number}/`);
  return path;
}
