import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DateTime, IANAZone } from 'luxon';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { messageOf, Refusal } from '../../base/errors.js';
import { HUGO_SETTINGS, JEKYLL_SETTINGS, type SourceFolder } from '../../markdown/source-folder.js';
import { hugoPath } from './hugo.js';
import { collectionOf } from './jekyll.js';
import { mapOf } from './rules.js';

export interface Site extends SourceFolder {
  readonly zone: string;
  /** The generator's own, by lower-case key. */
  readonly settings: Record<string, unknown>;
}

/** What an address can be made of. `name` is the file's path from the site's root. */
export interface AddressParts {
  readonly name: string;
  readonly stem: string;
  readonly slug?: string;
  readonly title?: string;
  readonly date?: DateTime;
  readonly categories: readonly string[];
}

const SETTINGS_FILES: Partial<Record<SourceFolder['kind'], string[]>> = {
  jekyll: JEKYLL_SETTINGS,
  hugo: ['', 'config/_default/'].flatMap((top) => HUGO_SETTINGS.map((name) => top + name)),
};

const JEKYLL_STYLES: Record<string, string> = {
  date: '/:categories/:year/:month/:day/:title.html',
  pretty: '/:categories/:year/:month/:day/:title/',
  ordinal: '/:categories/:year/:y_day/:title.html',
  none: '/:categories/:title.html',
};

export function readSite(project: SourceFolder, zone: string): Site {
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

function readSettings(file: string): Site['settings'] {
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

/** Where the generator put the page, from the site's root. `own` is what the file asks for. */
export function oldAddress(site: Site, parts: AddressParts, own: string | undefined): string | undefined {
  const pattern = (site.kind === 'jekyll' && own && JEKYLL_STYLES[own]) || (own ?? patternOf(site, parts));
  if (!pattern || /^https?:/i.test(pattern)) return pattern;
  const { name, stem, slug, title, date, categories } = parts;
  const inHugo = (text: string): string =>
    site.settings.disablepathtolower === true ? hugoPath(text) : hugoPath(text).toLowerCase();
  const fromTitle = title?.replaceAll('/', '-');
  const collection = collectionOf(site, name);
  const day = (format: string): string | undefined => date?.toFormat(format);
  const values: Record<string, string | undefined> = {
    ...{ year: day('yyyy'), short_year: day('yy'), month: day('MM'), i_month: day('M') },
    ...{ day: day('dd'), i_day: day('d'), y_day: day('ooo'), output_ext: '.html' },
    ...{ section: name.split('/')[1], categories: categories.join('/').toLowerCase() },
    ...{ filename: stem, contentbasename: stem, slugorfilename: slug ?? stem, slugorcontentbasename: slug ?? stem },
    ...{ name: stem, basename: stem, collection: collection?.label ?? 'posts', path: collection?.path },
    ...{
      sections: name
        .replace(/\/index\.\w+$/, '')
        .split('/')
        .slice(1, -1)
        .join('/'),
      monthname: day('MMMM'),
    },
    title: site.kind === 'hugo' ? fromTitle : (slug ?? stem),
    slug: slug ?? (site.kind === 'hugo' ? fromTitle : stem),
  };
  const fill = (token: string, key: string): string => {
    const value = values[key];
    return value === undefined ? token : site.kind === 'hugo' ? inHugo(value) : value;
  };
  const address = pattern.replace(/\{\{ *page\.fileSlug *\}\}/g, () => stem).replace(/:([a-z_]+)/g, fill);
  // A pattern that is not understood has a colon left, where no page can live, and so is reported.
  return address.includes('{') ? undefined : address.replace(/\/+/g, '/').replace(/^\/(?!$)/, '');
}

function patternOf(site: Site, { name, stem }: AddressParts): string | undefined {
  const { kind, settings } = site;
  const label = kind === 'jekyll' && collectionOf(site, name)?.label;
  const ofCollection = mapOf(mapOf(settings.collections)[label || 'posts']).permalink;
  const ending = /^pretty$|\/$/.test(String(settings.permalink)) ? '/' : '.html';
  if (label) return typeof ofCollection === 'string' ? ofCollection : `/:collection/:path${ending}`;
  const folders = name
    .replace(/\/index\.\w+$/, '')
    .split('/')
    .slice(0, -1);
  if (kind === 'jekyll' && folders.includes('_posts')) {
    const style = String(ofCollection ?? settings.permalink ?? 'date');
    return JEKYLL_STYLES[style] ?? style;
  }
  if (kind === 'jekyll' && !name.startsWith('_')) {
    const isPretty = ending === '/' || /\/index\.\w+$/.test(name);
    return [...folders, stem].join('/') + (isPretty ? '/' : '.html');
  }
  if (kind === 'eleventy')
    return [...folders.filter((folder, at) => at > 0 || !/^(src|content)$/.test(folder)), stem].join('/');
  if (kind !== 'hugo') return undefined;
  const permalinks = (settings.permalinks ?? {}) as Record<string, unknown> & { page?: Record<string, unknown> };
  const section = folders[1] ?? '/';
  const pattern = permalinks.page?.[section] ?? permalinks[section];
  return typeof pattern === 'string' ? pattern : ':sections/:slugorfilename';
}
