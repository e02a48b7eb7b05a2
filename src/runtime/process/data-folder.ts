import { chmod, link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { newSecret } from '../../auth/secrets.js';
import { messageOf, SettingError } from '../../base/errors.js';

export async function prepareHome(home: string): Promise<void> {
  try {
    await mkdir(home, { recursive: true, mode: 0o700 });
    await chmod(home, 0o700);
  } catch (error) {
    throw new SettingError(
      `SYND_HOME: cannot use ${home} as the data folder (${messageOf(error)}). Choose a folder of your own.`,
    );
  }
}

/** Reads the secret in `path`, making it first if need be. */
export async function readOrCreateSecret(path: string): Promise<string> {
  const found = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (found?.trim()) return found.trim();
  if (found !== undefined)
    throw new SettingError(`${path} is empty. Restore it from a backup, or remove it to get a new secret.`);

  // The file is written under another name and then linked, so that neither a crash nor a second process leaves half a
  // secret.
  const temporary = `${path}.${process.pid}`;
  await writeFile(temporary, `${newSecret()}\n`, { mode: 0o600, flush: true });
  await link(temporary, path)
    .catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    })
    .finally(() => rm(temporary));
  return readOrCreateSecret(path);
}
