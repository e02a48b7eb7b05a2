import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type Account, handOver, inDataFolder } from './postgres-account.js';

export const POSTGRES_USER = 'synd';
const PASSWORD_FILE = 'synd-password';
const STAGING_PREFIX = 'initdb-';
const INITDB_FLAGS = [
  `--username=${POSTGRES_USER}`,
  '--auth=scram-sha-256',
  '--pwfile=/dev/stdin',
  '--encoding=UTF8',
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
];

export interface Cluster {
  data: string;
  binaries: string;
  account: Account | undefined;
}

/** Makes the cluster beside `data` and then renames it, so that `data` is either complete or absent. */
export async function createCluster(cluster: Cluster): Promise<void> {
  const { data, account } = cluster;
  await removeInterruptedAttempts(dirname(data));
  const staging = await mkdtemp(join(dirname(data), STAGING_PREFIX));
  await handOver(staging, account);
  const passwordFile = `${staging}.password`;
  const file = await open(passwordFile, 'wx+', 0o600);
  try {
    // A write at a position leaves the offset at 0, where initdb starts to read.
    await file.write(randomBytes(24).toString('hex'), 0);
    await file.sync();
    if (account) await file.chown(account.uid >>> 0, account.gid >>> 0);
    await initdb({ ...cluster, data: staging }, file.fd);
  } finally {
    await file.close();
  }
  await rename(passwordFile, join(staging, PASSWORD_FILE));
  await rename(staging, data);
}

export async function readPassword(data: string): Promise<string> {
  try {
    return (await readFile(join(data, PASSWORD_FILE), 'utf8')).trim();
  } catch (error) {
    throw new Error(
      `Cannot read the embedded Postgres's password (${(error as Error).message}). ` +
        `Run synd as the user who made ${data}, or restore that folder from a backup.`,
    );
  }
}

async function initdb({ data, binaries, account }: Cluster, passwordFd: number): Promise<void> {
  const { args, options } = inDataFolder(data, account);
  const child = spawn(join(binaries, 'initdb'), [...args, ...INITDB_FLAGS], {
    ...options,
    detached: true,
    stdio: [passwordFd, 'ignore', 'pipe'],
  });
  const [[code], errors] = await Promise.all([once(child, 'close'), child.stderr ? text(child.stderr) : '']);
  if (code !== 0) {
    throw new Error(`Could not create the database in ${dirname(data)}. Fix this, or set DATABASE_URL:\n${errors}`);
  }
}

async function removeInterruptedAttempts(folder: string): Promise<void> {
  for (const entry of await readdir(folder)) {
    // An orphaned initdb may still be writing there; the new attempt does not depend on this.
    if (entry.startsWith(STAGING_PREFIX)) {
      await rm(join(folder, entry), { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
    }
  }
}
