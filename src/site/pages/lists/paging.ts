/** A post's place in a list. */
export interface ListPosition {
  readonly postId: string;
  /** Sorts from the oldest. */
  readonly position: string;
  readonly page: number;
}

/** One file of a list. */
export interface ListFile {
  /** 0 is the list's front. */
  readonly number: number;
  readonly pages: readonly number[];
  readonly newer?: number;
  readonly older?: number;
}

/**
 * Gives each of `added` a page, and returns the positions that are new or have moved. `tail` is the list from the page
 * that the oldest of them falls in. A post that lands among older ones joins its neighbour's page, so that no other
 * page changes; only when a page would pass twice its size are the pages from there on dealt out again.
 */
export function assignPages<T extends Omit<ListPosition, 'page'>>(
  tail: readonly (T & ListPosition)[],
  added: readonly T[],
  size: number,
): (T & ListPosition)[] {
  const all = [...tail, ...added.map((listed) => ({ ...listed, page: 0 }))].sort((a, b) =>
    a.position < b.position ? -1 : 1,
  );
  const lastKept = all.findLastIndex(({ page }) => page > 0);
  const pages: number[] = [];
  let page = all.find((listed) => listed.page > 0)?.page ?? 1;
  let start = 0;
  let dealing = false;
  for (let index = 0; index < all.length; index++) {
    dealing ||= index > lastKept;
    const wanted = dealing ? page + Number(index - start >= size) : all[index]?.page || page;
    if (wanted !== page) [page, start] = [wanted, index];
    pages[index] = page;
    if (!dealing && index - start >= 2 * size) [dealing, index] = [true, start];
  }
  return all.flatMap((listed, index) =>
    listed.page === pages[index] ? [] : { ...listed, page: pages[index] as number },
  );
}

/** The front shows the two newest of `pages`, so that it is never nearly empty. `pages` ascend, and may have gaps. */
export function listFilesOf(pages: readonly number[]): ListFile[] {
  const older = pages.slice(0, -2);
  return [
    { number: 0, pages: pages.slice(-2), older: older.at(-1) },
    ...older.map((number, index) => ({
      number,
      pages: [number],
      newer: older[index + 1] ?? 0,
      older: older[index - 1],
    })),
  ];
}
