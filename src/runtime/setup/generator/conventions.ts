import { DateTime } from 'luxon';
import { oldAddress } from '../../../archive/folder/old-address.js';
import { listOf, mapOf } from '../../../archive/folder/rules.js';
import { type GeneratorSite, readSite } from '../../../archive/folder/site.js';
import { addressIn } from '../../../markdown/markdown-file.js';
import type { FrontMatter } from '../../../site/content/presets.js';
import { expandTemplate } from '../../../site/content/templates.js';
import { type ExistingPost, textOf } from './existing-posts.js';
import { folderOf, type Source } from './source.js';

/** What one site's configuration says. Paths are from the generator's folder. */
export interface Conventions {
  readonly zone?: string;
  mayBePost(name: string): boolean;
  /** The template for a post's file, where no post shows one and the preset's does not fit. */
  readonly path?: string;
  /** `path` is the template for a post's file, and `posts` are the newest. */
  forPosts(path: string, posts: readonly ExistingPost[]): PostConventions;
  /** What stands for `{slug}` in the address of an existing post. */
  slugOf(post: ExistingPost, path: string): string;
}

export interface PostConventions {
  readonly url?: string;
  readonly frontMatter?: FrontMatter;
  readonly staticDir?: string;
  readonly dataDir?: string;
  /** The front matter keys without which the build stops. */
  readonly requiredKeys?: readonly string[];
  /** What the owner must change in their repository, each as whole sentences. */
  readonly warnings?: readonly string[];
  /** Which of the proposed settings the owner must look over. */
  readonly doubts?: readonly string[];
}

const EXAMPLE = { slug: 'syndslug', year: '1987', month: '11', day: '23' };

/** The importer knows where a generator puts a page. It is asked about an example, whose parts are then named. */
function addressTemplate(site: GeneratorSite, path: string, categories: string[] = []): string | undefined {
  const name = expandTemplate(path, EXAMPLE);
  const file = name.replace(/(\/index)?\.\w+$/, '').replace(/.*\//, '');
  const stem = site.kind === 'hugo' ? file : EXAMPLE.slug;
  const date = DateTime.fromISO(`${EXAMPLE.year}-${EXAMPLE.month}-${EXAMPLE.day}`);
  const address = oldAddress(site, { name, stem, title: EXAMPLE.slug, date, categories }, undefined);
  return (
    address &&
    Object.entries(EXAMPLE).reduce(
      (text, [key, value]) => text.replace(new RegExp(value, 'g'), `{${key}}`),
      `/${address}`,
    )
  );
}

/** The template that the newest posts follow, if each names its own address. */
export function ownAddressTemplate(posts: readonly ExistingPost[]): string | undefined {
  const [first, ...others] = posts.slice(0, 3).map(({ fields }) =>
    addressIn(fields)
      ?.replace(/^\/?/, '/')
      .replace(/\/index\.html$/, '/')
      .replace(/[^/]+?(?=(\/|\.html)?$)/, '{slug}')
      .replace(/\/\d{4}(?=\/)/, '/{year}')
      .replace(/(?<=\{year\})\/\d\d(?=\/)/, '/{month}')
      .replace(/(?<=\{month\})\/\d\d(?=\/)/, '/{day}'),
  );
  return others.every((other) => other === first) ? first : undefined;
}

/** The last part of the address that the post names, or else its slug. */
export function ownSlug(post: ExistingPost): string | undefined {
  const address = addressIn(post.fields)?.replace(/(\/index)?\.html$|\/$/, '') ?? '';
  return /(?:^|\/)([^/:{}]+)$/.exec(address)?.[1] ?? textOf(post, 'slug');
}

export function hugoConventions(source: Source, zone: string): Conventions {
  const site = readSite({ root: source.dir, kind: 'hugo' }, zone);
  const { settings } = site;
  const language = String(settings.defaultcontentlanguage ?? 'en');
  const { contentDir, contentdir } = mapOf(mapOf(settings.languages)[language]);
  const inLanguage = source.paths.some((path) => path.startsWith(`content/${language}/`)) && `content/${language}`;
  const content = folderOf(String(contentDir ?? contentdir ?? settings.contentdir ?? (inLanguage || 'content')));
  const inContent = (name: string): string => `content/${name.slice(content.length)}`;
  return {
    zone: site.zone,
    mayBePost: (name) => name.startsWith(content),
    path: `${content}posts/{slug}.md`,
    forPosts(path, posts) {
      const url = addressTemplate(site, inContent(path))?.replace(
        /(?<!\/|\.html)$/,
        settings.uglyurls === true ? '.html' : '/',
      );
      const prefix = settings.defaultcontentlanguageinsubdir === true ? `/${language}` : '';
      return {
        url: ownAddressTemplate(posts) ?? (url && prefix + url),
        staticDir: folderOf(String(listOf(settings.staticdir)[0] ?? 'static')),
        dataDir: folderOf(String(settings.datadir ?? 'data')),
      };
    },
    slugOf(post) {
      const parts = { ...post, name: inContent(post.name), title: textOf(post, 'title'), categories: [] };
      return ownSlug(post) ?? /([^/]+?)(\/|\.html)?$/.exec(oldAddress(site, parts, undefined) ?? '')?.[1] ?? post.stem;
    },
  };
}

export function jekyllConventions(source: Source, zone: string): Conventions {
  const site = readSite({ root: source.dir, kind: 'jekyll' }, zone);
  const top = folderOf(String(site.settings.source ?? ''));
  const collections = folderOf(top, String(site.settings.collections_dir ?? ''));
  return {
    zone: site.zone,
    mayBePost: (name) => /(^|\/)_posts\//.test(name) && name.startsWith(collections),
    path: `${collections}_posts/{year}-{month}-{day}-{slug}.md`,
    forPosts(path, posts) {
      // The folders above _posts are categories.
      const categories = path.slice(collections.length, path.indexOf('_posts/')).split('/').filter(Boolean);
      const byDefault = listOf(site.settings.defaults)
        .map(mapOf)
        .filter(({ scope }) => /^posts?$/.test(String(mapOf(scope).type)))
        .map(({ values }) => mapOf(values));
      const { permalink = site.settings.permalink, layout } = Object.assign({}, ...byDefault);
      const configured = { ...site, settings: { ...site.settings, permalink } };
      return {
        url: ownAddressTemplate(posts) ?? addressTemplate(configured, path, categories),
        frontMatter: layout ? { layout } : {},
        staticDir: top,
        dataDir: folderOf(top, String(site.settings.data_dir ?? '_data')),
      };
    },
    slugOf: (post) => ownSlug(post) ?? post.stem,
  };
}
