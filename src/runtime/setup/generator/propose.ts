import { isDeepStrictEqual } from 'node:util';
import { type ContentSettings, contentSettings, type Generator, PRESETS } from '../../../site/content/presets.js';
import { isTemplate } from '../../../site/content/templates.js';
import { astroConventions } from './astro.js';
import { type Conventions, hugoConventions, jekyllConventions, type PostConventions } from './conventions.js';
import { eleventyConventions } from './eleventy.js';
import { type ExistingPost, existingPosts, pathTemplateOf, postsFolderOf } from './existing-posts.js';
import type { Source } from './source.js';

export interface Proposal extends Required<Pick<PostConventions, 'requiredKeys' | 'warnings' | 'doubts'>> {
  readonly settings: ContentSettings;
  /** The newest of the owner's posts, with paths from the repository's root. */
  readonly posts: readonly (ExistingPost & { readonly slug: string })[];
}

const CONVENTIONS: Record<Generator, (source: Source, zone: string) => Conventions> = {
  hugo: hugoConventions,
  jekyll: jekyllConventions,
  eleventy: eleventyConventions,
  astro: astroConventions,
};

const NEWEST = 5;
/** These say how a post is shown, and nothing about one post. */
const SHARED_KEYS = ['layout', 'type', 'template', 'author', 'authors', 'comments'];

/** The settings under which a new post is like the owner's newest. `chosenPath` is a template that the owner gave. */
export function propose(source: Source, generator: Generator, timeZone = 'system', chosenPath?: string): Proposal {
  const { root } = source;
  const preset = PRESETS[generator];
  const site = CONVENTIONS[generator](source, timeZone);
  const chosen = chosenPath?.startsWith(root) ? chosenPath.slice(root.length) : chosenPath;
  const folder = chosen && postsFolderOf(chosen.replace(/\{year\}\/(\{month\}\/)?(\{day\}\/)?/, ''));
  const isCandidate = (name: string): boolean =>
    folder === undefined ? site.mayBePost(name) : name.startsWith(folder);
  const posts = existingPosts(source, isCandidate, site.zone ?? timeZone).slice(0, NEWEST);
  const path = chosen ?? [posts[0] && pathTemplateOf(posts[0]), site.path].find(isUsable) ?? preset.path;
  const {
    url,
    staticDir,
    dataDir,
    frontMatter,
    requiredKeys = [],
    warnings = [],
    doubts = [],
  } = site.forPosts(path, posts);
  const differing = Object.entries({ ...sharedFrontMatter(posts), ...frontMatter }).filter(
    ([key, value]) => !isDeepStrictEqual(value, preset.frontMatter[key] ?? null),
  );
  const noTemplate = `The site's addresses (${url}) fit no template, so new posts get ${preset.url}. Change that with --content-url.`;
  return {
    settings: contentSettings(generator, {
      path: chosenPath ?? root + path,
      url: isUsable(url) ? url : undefined,
      staticDir: staticDir === undefined ? undefined : root + staticDir,
      dataDir: dataDir === undefined ? undefined : root + dataDir,
      frontMatter: Object.fromEntries(differing),
    }),
    posts: posts.map((post) => ({ ...post, name: root + post.name, slug: site.slugOf(post, path) })),
    requiredKeys,
    warnings,
    doubts: url && !isUsable(url) ? [...doubts, noTemplate] : doubts,
  };
}

const isUsable = (template: string | undefined): boolean => template !== undefined && isTemplate(template);

/** Each key gets the value that most of the posts have. */
function sharedFrontMatter(posts: readonly ExistingPost[]): Record<string, unknown> {
  return Object.fromEntries(
    SHARED_KEYS.flatMap((key) => {
      const values = posts.map(({ fields }) => fields.get(key)?.value);
      const usual = values.find(
        (value) => values.filter((other) => isDeepStrictEqual(other, value)).length * 2 > values.length,
      );
      const value = usual ?? (key === 'layout' ? values[0] : undefined);
      // Front matter is read as text.
      return value == null ? [] : [[key, value === 'true' || value === 'false' ? value === 'true' : value]];
    }),
  );
}
