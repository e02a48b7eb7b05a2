import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, SettingError } from '../posts/errors.js';

export const settingsFile = (home: string): string => join(home, 'settings.json');

const contents = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));

/** A JSON object whose keys are the names of the environment variables. */
export function readSettingsFile(home: string): Record<string, string> {
  const path = settingsFile(home);
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw new SettingError(`SYND_HOME: cannot read ${path} (${messageOf(error)}). Check the folder and its owner.`);
  }
  try {
    return contents.parse(JSON.parse(text.replace(/^\uFEFF/, '')));
  } catch {
    // The parser's own message would quote the file, which holds passwords.
    throw new SettingError(
      `${path} is not a JSON object of names and values, such as {"PORT": "8094"}. Correct or remove it.`,
    );
  }
}
