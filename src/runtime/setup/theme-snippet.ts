import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { messageOf, SettingError } from '../../base/errors.js';
import { snippetOf } from '../../site/content/snippets.js';
import { readSettings } from '../settings/index.js';

export interface AddedSnippet {
  readonly dir: string;
  readonly written: string[];
  /** Files that were there already. */
  readonly kept: string[];
  /** What to add to the layout: in the page's head, and under the post. */
  readonly head: string;
  readonly post: string;
}

export async function addSnippet(
  env: NodeJS.ProcessEnv,
  options: { dir?: string; force?: boolean },
): Promise<AddedSnippet> {
  const { content } = readSettings(env).site;
  if (!content) {
    throw new SettingError(
      'The built-in site shows copies and replies by itself. For a site of your own, set SYND_SITE_GENERATOR.',
    );
  }
  const dir = resolve(options.dir ?? '.');
  if (!existsSync(join(dir, '.git'))) {
    throw new SettingError(`${dir} is not the top of a git repository. Name your clone of the site's source.`);
  }
  const { files, head, post } = snippetOf(content);
  const result: AddedSnippet = { dir, written: [], kept: [], head, post };
  try {
    for (const [name, text] of Object.entries(files)) {
      const target = join(dir, name);
      const isKept = !options.force && existsSync(target);
      result[isKept ? 'kept' : 'written'].push(name);
      if (isKept) continue;
      await mkdir(dirname(target), { recursive: true });
      await writeFile(target, text);
    }
  } catch (error) {
    throw new SettingError(`Could not write to ${dir} (${messageOf(error)}). Name a clone that you can write to.`);
  }
  return result;
}
