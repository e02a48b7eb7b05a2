import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

// Each push of synd's uses up one ticket, if there is any, and is rejected.
const HOOK = `#!/bin/sh
read old new ref
[ "$(git log -1 --format=%an "$new")" = Owner ] && exit 0
for ticket in tickets/*; do
  rm "$ticket" 2>/dev/null && echo >> rejections && echo 'try again later' >&2 && exit 1
done
exit 0
`;

/** A bare repository, and the server of the site that is made of it. */
export interface SiteHost {
  readonly path: string;
  readonly url: string;
  /** Matches the file of a post's page in the repository. */
  readonly pageFile: RegExp;
  /** Matches the places where synd may write. */
  readonly syndFile: RegExp;
  /** The text of each post's page, as the host serves it after the last push. */
  pages(): Promise<string[]>;
  stop(): unknown;
}

export interface Remote extends SiteHost {
  rejectNextPush(): void;
  rejections(): number;
  /** Every object that the remote ever accepted, reachable or not. */
  history(): Promise<Buffer>;
  /** The pages that some commit took away. */
  removedPages(): Promise<string[]>;
  /** The files that synd wrote, although the owner made them or they are no post's. */
  trespasses(): Promise<string[]>;
}

export const gitIn =
  (path: string) =>
  async (...args: string[]): Promise<Buffer> =>
    (await promisify(execFile)('git', ['--git-dir', path, ...args], { encoding: 'buffer', maxBuffer: 2 ** 31 })).stdout;

export const linesOf = (output: Buffer): string[] => String(output).split('\n').filter(Boolean);

export function watchRemote(host: SiteHost): Remote {
  const { path } = host;
  for (const folder of ['hooks', 'tickets']) mkdirSync(join(path, folder), { recursive: true });
  writeFileSync(join(path, 'hooks/pre-receive'), HOOK, { mode: 0o755 });
  writeFileSync(join(path, 'rejections'), '');
  // As hosts do for a protected branch. No commit of the owner's can then drop out of the history.
  writeFileSync(join(path, 'config'), '[receive]\n\tdenyNonFastForwards = true\n', { flag: 'a' });
  const git = gitIn(path);
  const touched = async (...filters: string[]): Promise<string[]> =>
    linesOf(await git('log', '--all', '--no-renames', '--name-only', '--format=', ...filters));

  let tickets = 0;
  return {
    ...host,
    rejectNextPush: () => writeFileSync(join(path, 'tickets', String(tickets++)), ''),
    rejections: () => readFileSync(join(path, 'rejections')).length,
    history: () => git('cat-file', '--batch-all-objects', '--batch'),
    removedPages: async () => (await touched('--diff-filter=D')).filter((file) => host.pageFile.test(file)),
    async trespasses() {
      const [all, owners] = [await touched(), await touched('--author=^Owner ')];
      const times = (files: string[], file: string): number => files.filter((each) => each === file).length;
      return [...new Set(all)].filter((file) =>
        owners.includes(file) ? times(all, file) > times(owners, file) : !host.syndFile.test(file),
      );
    },
  };
}
