import type { DateTime } from 'luxon';
import { hugoPath } from './hugo.js';
import { collectionOf } from './jekyll.js';
import { mapOf } from './rules.js';
import type { GeneratorSite } from './site.js';

/** What an address can be made of. `name` is the file's path from the site's root. */
export interface AddressParts {
  readonly name: string;
  readonly stem: string;
  readonly slug?: string;
  readonly title?: string;
  readonly date?: DateTime;
  readonly categories: readonly string[];
}

const JEKYLL_STYLES: Record<string, string> = {
  date: '/:categories/:year/:month/:day/:title.html',
  pretty: '/:categories/:year/:month/:day/:title/',
  ordinal: '/:categories/:year/:y_day/:title.html',
  none: '/:categories/:title.html',
};

/** Where the generator put the page, from the site's root. `own` is what the file asks for. */
export function oldAddress(site: GeneratorSite, parts: AddressParts, own: string | undefined): string | undefined {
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

function patternOf(site: GeneratorSite, { name, stem }: AddressParts): string | undefined {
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
