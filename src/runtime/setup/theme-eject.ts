import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { messageOf, SettingError } from '../../base/errors.js';
import { BUILT_IN_THEME } from '../../site/pages/render/index.js';
import { prepareHome } from '../process/data-folder.js';
import { readSettings } from '../settings/index.js';

export interface Ejected {
  readonly dir: string;
  readonly written: string[];
  /** Files that were there already. */
  readonly kept: string[];
  /** Whether `dir` is the folder that builds read. */
  readonly inUse: boolean;
}

// The local view's own page, which no build uses.
const NOT_FOR_THE_SITE = 'notice.ejs';

export async function ejectTheme(env: NodeJS.ProcessEnv, options: { dir?: string; force?: boolean }): Promise<Ejected> {
  const { home, site } = readSettings(env);
  const dir = resolve(options.dir ?? site.themeDir);
  if (dir === resolve(BUILT_IN_THEME)) throw new SettingError(`${dir} is the built-in theme. Name another folder.`);
  const result: Ejected = { dir, written: [], kept: [], inUse: dir === site.themeDir };
  try {
    if (dirname(dir) === home) await prepareHome(home);
    for (const entry of await readdir(BUILT_IN_THEME, { recursive: true, withFileTypes: true })) {
      const source = join(entry.parentPath, entry.name);
      const name = relative(BUILT_IN_THEME, source);
      if (!entry.isFile() || name === NOT_FOR_THE_SITE) continue;
      const target = join(dir, name);
      const isKept = !options.force && existsSync(target);
      result[isKept ? 'kept' : 'written'].push(name);
      if (isKept) continue;
      await mkdir(dirname(target), { recursive: true });
      // Copying the file would also copy its permissions, which may be read-only in an installed package.
      await writeFile(target, await readFile(source));
    }
  } catch (error) {
    throw new SettingError(
      `Could not copy the theme to ${dir} (${messageOf(error)}). Name a folder that you can write to.`,
    );
  }
  return result;
}
