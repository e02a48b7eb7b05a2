import { rename, rm, writeFile } from 'node:fs/promises';
import { SettingError } from '../../base/errors.js';
import { homeFolder } from '../../client/home.js';
import { absoluteRemote, redact } from '../../site/git/remote-url.js';
import { prepareHome } from '../process/data-folder.js';
import { readSettingsFile, settingsFile, settingsText } from '../settings/file.js';
import { readSettings } from '../settings/index.js';

type Values = Record<string, string>;

/** The settings file as it would be with `changes`, where an empty value removes a setting. Throws if that is wrong. */
export function changedSettings(env: NodeJS.ProcessEnv, changes: Values): Values {
  const file = { ...readSettingsFile(homeFolder(env)), ...changes };
  if (changes.SYND_SITE_REMOTE) file.SYND_SITE_REMOTE = storableRemote(changes.SYND_SITE_REMOTE);
  for (const [name, value] of Object.entries(changes)) if (!value) delete file[name];
  // The check leaves out the environment's values for these names, which would hide a wrong saved value until they are
  // unset.
  readSettings(Object.fromEntries(Object.entries(env).filter(([name]) => !(name in changes))), {}, file);
  return file;
}

/** Resolves to the file's path. */
export async function saveSettings(env: NodeJS.ProcessEnv, changes: Values): Promise<string> {
  const text = settingsText(changedSettings(env, changes));
  const home = homeFolder(env);
  await prepareHome(home);
  const path = settingsFile(home);
  const temporary = `${path}.${process.pid}`;
  try {
    await writeFile(temporary, text, { mode: 0o600, flush: true });
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
  return path;
}

function storableRemote(remote: string): string {
  if (redact(remote) === remote) return absoluteRemote(remote, process.cwd());
  throw new SettingError(
    'The remote holds a login, which would be stored as plain text. Leave it out, and use an ssh key or a credential helper.',
  );
}
