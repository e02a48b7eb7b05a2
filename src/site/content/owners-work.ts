import { records } from '../git/command/run-git.js';
import { BY_SYND } from '../git/commit-files.js';
import type { FileBuild } from '../git/file-source.js';
import type { ContentSettings } from './presets.js';

/** Asks the branch's history, at most once in a build, whether a commit of the owner's removed a path. */
export function removalsBy({ git, tip }: FileBuild): (path: string) => Promise<boolean> {
  const flags = ['--no-show-signature', '--no-renames', '-z', '--format=', '--name-only', '--diff-filter=D'];
  let removed: Promise<Set<string>> | undefined;
  return async (path) => {
    if (!tip) return false;
    removed ??= git(['log', ...flags, '--invert-grep', ...BY_SYND, tip, '--']).then((log) => new Set(records(log)));
    return (await removed).has(path);
  };
}

const PAGE_SOURCE = /(\/_?index)?\.(md|markdown|mdx|mdoc|html|njk|liquid|astro|adoc|org)$/;

/**
 * A file of the owner's that would be built at the same address as `file`: the same name in another case, with another
 * ending or as a folder, or under another date when addresses have none.
 */
export function findRival(
  owners: readonly string[],
  { file, slug }: { file: string; slug: string },
  { url }: ContentSettings,
): string | undefined {
  const undated = url.includes('{year}') ? /^$/ : /(?<=^|\/)\d{4}(?:[-/]\d\d){0,2}[-/]/g;
  const stem = (path: string): string => path.toLowerCase().replace(PAGE_SOURCE, '').replace(undated, '');
  const wanted = stem(file);
  return owners.find(
    (path) => path !== file && path.toLowerCase().includes(slug) && PAGE_SOURCE.test(path) && stem(path) === wanted,
  );
}
