import { randomInt, randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatIdentity, identify, isRunning, type ProcessIdentity, parseIdentity } from './process-identity.js';

const ATTEMPTS = 12;

export interface HomeLock {
  release(): Promise<void>;
}

/**
 * Each starter writes a file named after itself and only then looks for a living holder's, so of two starters at
 * least one sees the other. Both may, which is why they step back and try again after a random pause.
 */
export async function lockHome(home: string): Promise<HomeLock> {
  const folder = resolve(home, 'lock');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const self = identify(process.pid);
  if (!self) throw new Error(`Cannot lock ${home}: synd needs Linux with /proc, or macOS. On Windows, use WSL.`);
  const name = `${formatIdentity(self)}.${randomUUID()}`;
  const release = (): Promise<void> => rm(join(folder, name), { force: true });

  for (let attempt = 1; ; attempt++) {
    await writeFile(join(folder, name), '');
    const holder = await findOtherHolder(folder, name);
    if (!holder) return { release };
    await release();
    if (attempt === ATTEMPTS) {
      throw new Error(
        `Another synd server (pid ${holder.pid}) is already using ${home}. ` +
          'Stop it first, or set SYND_HOME to another folder.',
      );
    }
    await sleep(randomInt(5, 15 * attempt));
  }
}

export async function isHomeLocked(home: string): Promise<boolean> {
  const names = await readdir(resolve(home, 'lock')).catch(() => []);
  return names.map(parseIdentity).some((owner) => owner && isRunning(owner));
}

async function findOtherHolder(folder: string, ownName: string): Promise<ProcessIdentity | undefined> {
  for (const name of await readdir(folder)) {
    const owner = parseIdentity(name);
    if (name === ownName || !owner) continue;
    if (isRunning(owner)) return owner;
    await rm(join(folder, name), { force: true });
  }
  return undefined;
}
