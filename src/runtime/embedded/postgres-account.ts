import { execFileSync } from 'node:child_process';
import { lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

const WORKING_FOLDER = '/proc/self/cwd';

export interface Account {
  uid: number;
  gid: number;
}

/** Postgres refuses to run as root, so root runs it as `nobody`. Anyone else runs it as themselves. */
export function postgresAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('/usr/bin/id', [flag, 'nobody'], { stdio: 'pipe' }));
  try {
    // macOS numbers this account -2, and Node takes ids as signed 32-bit integers.
    return { uid: id('-u') | 0, gid: id('-g') | 0 };
  } catch {
    throw new Error('Postgres does not run as root, and there is no user "nobody". Run synd as an ordinary user.');
  }
}

/** How to start a Postgres program on a data folder. */
export function inDataFolder(
  folder: string,
  account: Account | undefined,
): { args: string[]; options: { cwd: string; env: NodeJS.ProcessEnv } & Partial<Account> } {
  // The account may not open paths inside root's folders, but it can use the folder that it was started in.
  const path = account && process.platform === 'linux' ? WORKING_FOLDER : folder;
  return { args: ['-D', path], options: { cwd: folder, env: { PATH: '/usr/bin:/bin', LC_ALL: 'C' }, ...account } };
}

/**
 * Postgres 15 leaves its working folder at start-up, and stops if it cannot walk back. So it is started from the
 * root folder, and reaches its data through an open descriptor.
 */
export function forPostgres15(program: string, args: string[]): { program: string; args: string[] } {
  if (!args.includes(WORKING_FOLDER)) return { program, args };
  const moved = args.map((arg) => (arg === WORKING_FOLDER ? '/proc/self/fd/9' : arg));
  return { program: '/bin/sh', args: ['-c', 'exec 9<. && cd / && exec "$@"', 'sh', program, ...moved] };
}

/** Gives a folder to the account. It may have been restored from a backup, or made by another user. */
export async function handOver(folder: string, account: Account | undefined): Promise<void> {
  if (!account || ((await stat(folder)).uid | 0) === account.uid) return;
  // The folder itself comes last, so that an interrupted hand-over is repeated.
  for (const entry of [...(await readdir(folder, { recursive: true })), '.']) {
    await lchown(join(folder, entry), account.uid >>> 0, account.gid >>> 0);
  }
}
