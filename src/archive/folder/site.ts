import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { IANAZone } from 'luxon';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { messageOf, Refusal } from '../../base/errors.js';
import { HUGO_SETTINGS, JEKYLL_SETTINGS, type SourceFolder } from '../../markdown/source-folder.js';

export interface GeneratorSite extends SourceFolder {
  readonly zone: string;
  /** The generator's own, by lower-case key. */
  readonly settings: Record<string, unknown>;
}

const SETTINGS_FILES: Partial<Record<SourceFolder['kind'], string[]>> = {
  jekyll: JEKYLL_SETTINGS,
  hugo: ['', 'config/_default/'].flatMap((top) => HUGO_SETTINGS.map((name) => top + name)),
};

export function readSite(project: SourceFolder, zone: string): GeneratorSite {
  const file = SETTINGS_FILES[project.kind]?.map((name) => join(project.root, name)).find(existsSync);
  const settings = file ? readSettings(file) : {};
  for (const key of project.kind === 'hugo' ? ['permalinks', 'cascade'] : []) {
    const part = ['toml', 'yaml', 'yml', 'json']
      .map((type) => join(project.root, 'config/_default', `${key}.${type}`))
      .find(existsSync);
    if (part) settings[key] = readSettings(part)[key] ?? readSettings(part);
  }
  const own = String(settings.timezone);
  return { ...project, settings, zone: IANAZone.isValidZone(own) ? own : zone };
}

function readSettings(file: string): GeneratorSite['settings'] {
  try {
    const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
    const values = file.endsWith('.toml') ? parseToml(text) : parseYaml(text, { uniqueKeys: false, logLevel: 'error' });
    return Object.fromEntries(Object.entries(values ?? {}).map(([key, value]) => [key.toLowerCase(), value]));
  } catch (error) {
    throw new Refusal(
      'invalid',
      `${file} gives the old addresses, and is broken: ${messageOf(error).split('\n')[0]}. Correct it.`,
    );
  }
}
