import type { FileChange } from './command/diff.js';

/**
 * Such as "Publish herons; Remove 2 posts", or '' when no change has a name. `nameOf` gives the name that a file counts
 * under, if it counts at all.
 */
export function commitSubject(changes: readonly FileChange[], nameOf: (path: string) => string | undefined): string {
  const describe = (verb: string, isRemoved: boolean): string[] => {
    const names = changes
      .filter(({ mode }) => (mode === '000000') === isRemoved)
      .flatMap(({ path }) => nameOf(path) ?? []);
    return names.length === 0 ? [] : [`${verb} ${names.length === 1 ? names[0] : `${names.length} posts`}`];
  };
  return [...describe('Publish', false), ...describe('Remove', true)].join('; ');
}
