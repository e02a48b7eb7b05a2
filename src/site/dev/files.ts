import type { SitePost } from '../../posts/ports.js';
import { winners } from '../claims.js';
import { HOME, layoutOf, membershipsOf, pageSize } from '../lists.js';
import { place } from '../paging.js';
import {
  type Catalogue,
  FEEDS,
  FIXED,
  filesOfPart,
  filesOfPost,
  OVERVIEWS,
  type PlannedFile,
  type Printer,
  sheetPart,
} from '../parts.js';
import { groupBy } from '../slots.js';

/** The whole site of a few posts, by path, with neither Postgres nor git. */
export async function filesInMemory(printer: Printer, posts: readonly SitePost[]): Promise<Map<string, PlannedFile>> {
  const members = posts.flatMap((post) => {
    const entry = printer.renderer.entry(post);
    return membershipsOf(entry).map((membership) => ({ ...membership, entry, post }));
  });
  const lists = new Map(
    [...groupBy(members, ({ list }) => list)].map(([list, all]) => [list, place([], all, pageSize(list))]),
  );
  const catalogue: Catalogue = {
    pages: async (list) => [...new Set(lists.get(list)?.map(({ page }) => page))],
    entries: async (list, pages) => (lists.get(list) ?? []).filter(({ page }) => pages.includes(page)).reverse(),
    counts: async (folder) =>
      [...lists]
        .filter(([list]) => list.startsWith(folder))
        .map(([list, all]) => ({ list, label: all[0]?.label ?? '', count: all.length })),
    newest: async (count) =>
      (lists.get(HOME) ?? [])
        .slice(-count)
        .map(({ post }) => post)
        .reverse(),
  };
  const parts = [FIXED, FEEDS, OVERVIEWS];
  for (const list of new Set([HOME, ...lists.keys()])) {
    parts.push(...layoutOf(list, await catalogue.pages(list)).map(({ number }) => sheetPart(list, number)));
  }
  const shared = await Promise.all(parts.map((part) => filesOfPart(printer, catalogue, part)));
  const files = winners([...posts.flatMap((post) => filesOfPost(printer, post)), ...shared.flat()]);
  return new Map(files.map((file) => [file.path, file]));
}
