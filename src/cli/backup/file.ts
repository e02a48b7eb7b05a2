import { randomBytes } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip } from 'node:zlib';
import { CliError, codeOf, messageOf } from '../errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** `path` keeps what it had until the new backup is whole and on disk. Returns the size. */
export async function saveBackup(path: string, download: () => Promise<Readable>): Promise<number> {
  const target = await realpath(path).catch(() => path);
  await refuseOtherFile(target);
  const temporary = `${target}.${randomBytes(4).toString('hex')}.partial`;
  const file = await open(temporary, 'wx', 0o600).catch((error: unknown) => {
    throw new CliError('invalid', `Cannot write ${path} (${codeOf(error)}). Name a file in a folder you can write to.`);
  });
  const giveUp = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, giveUp);
  try {
    const source = await download();
    async function* written(): AsyncGenerator<Buffer> {
      for await (const chunk of source) {
        await file.appendFile(chunk);
        yield chunk;
      }
    }
    // Unzipping proves that the whole file arrived, since a proxy could cut it short without an error.
    await pipeline(written, createGunzip().resume()).catch((error: unknown) => {
      const nextStep = "Check the free space and the server's log, and try again.";
      throw new CliError('failed', `The backup broke off (${messageOf(error)}), so ${path} is unchanged. ${nextStep}`);
    });
    await file.sync();
    await rename(temporary, target);
    return (await file.stat()).size;
  } finally {
    for (const signal of SIGNALS) process.off(signal, giveUp);
    await file.close();
    await rm(temporary, { force: true });
  }
}

async function refuseOtherFile(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found || (found.isFile() && (found.size === 0 || (await isBackup(path))))) return;
  throw new CliError('invalid', `${path} exists and is not a backup, so it stays. Name another file.`);
}

async function isBackup(path: string): Promise<boolean> {
  const start = createReadStream(path, { end: 1023 });
  const unzipped = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH });
  start.on('error', (error) => unzipped.destroy(error)).pipe(unzipped);
  return buffer(unzipped).then(
    (bytes) => bytes.toString().startsWith('{"format":"synd-backup"'),
    () => false,
  );
}

export async function readBackup(path: string): Promise<Readable> {
  const refuse = (why: string): never => {
    throw new CliError('invalid', `Cannot read ${path} (${why}). Name a file that \`synd backup\` wrote.`);
  };
  const file = await open(path).catch((error: unknown) => refuse(codeOf(error)));
  if ((await file.stat()).isDirectory()) refuse('it is a folder');
  return file.createReadStream();
}
