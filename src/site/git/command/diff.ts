import { emptyTree, type Git } from './run-git.js';

export interface FileChange {
  readonly path: string;
  readonly mode: string;
  /** Blob ids. All zeros when the file is absent. */
  readonly before: string;
  readonly after: string;
}

export async function diff({ git }: { git: Git }, from: string | undefined, to: string): Promise<FileChange[]> {
  const output = await git(['diff-tree', '-r', '-z', '--no-renames', from ?? (await emptyTree(git)), to]);
  return [...output.matchAll(/:\d+ (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g)].map(
    ([, mode = '', before = '', after = '', path = '']) => ({ mode, before, after, path }),
  );
}
