import { EMPTY_CONTENT } from '../../../posts/model/content.js';
import { postFiles } from '../../../site/content/post-files.js';
import { type ContentSettings, contentSettings, GENERATORS, PRESETS } from '../../../site/content/presets.js';
import { locate, templateValues } from '../../../site/content/templates.js';
import { readSettings, type Settings } from '../../settings/index.js';
import { changedSettings } from '../save-settings.js';
import { propose } from './propose.js';
import { readRemoteSource } from './read-remote.js';
import type { Source } from './source.js';

type Values = Record<string, string>;

export interface Recognised {
  readonly generator: string;
  /** The settings to save, where an empty value removes one. */
  readonly changes: Values;
  /** What was found and what is proposed, with a sample file. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

/** Why the repository is not the source of this generator, if it is not. */
export function mismatchOf({ found }: Source, { generator }: ContentSettings): string | undefined {
  const { label } = PRESETS[generator];
  if (found?.name === label) return undefined;
  const holds = found ? `a site made with ${found.name} (${found.evidence})` : `no configuration of ${label}`;
  return `SYND_SITE_GENERATOR is ${generator}, but the branch holds ${holds}.`;
}

/**
 * Proposes the settings for the repository, as it would be with `given` saved. What is given stays, and so does what
 * was saved for the same generator. Undefined when no generator is given and none of the four is found.
 */
export async function recogniseSite(env: NodeJS.ProcessEnv, given: Values): Promise<Recognised | undefined> {
  const settingsWith = (changes: Values): Settings => readSettings(env, {}, changedSettings(env, changes));
  const saved = changedSettings(env, { ...given, SYND_SITE_GENERATOR: '' });
  const before = changedSettings(env, {}).SYND_SITE_GENERATOR?.toLowerCase();
  return readRemoteSource(settingsWith({ ...given, SYND_SITE_GENERATOR: '' }), undefined, (source) => {
    const name = given.SYND_SITE_GENERATOR ?? source.found?.name;
    const generator = GENERATORS.find((each) => each === name?.toLowerCase());
    if (!generator) return undefined;
    const kept = before && before !== generator ? given : saved;
    const { timeZone } = settingsWith({});
    const { settings, posts, warnings, doubts } = propose(
      source,
      generator,
      timeZone,
      kept.SYND_CONTENT_PATH?.replace(/^\.?\//, '') || undefined,
    );
    const proposed = Object.entries(valuesOf(settings)).map(([key, value]) => [key, given[key] ?? kept[key] ?? value]);
    const changes = { ...Object.fromEntries(proposed), SYND_SITE_GENERATOR: generator };
    const own = [before && before !== generator ? {} : changedSettings(env, {}), given];
    const keys = own.map((values) => values.SYND_CONTENT_FRONT_MATTER);
    changes.SYND_CONTENT_FRONT_MATTER = mergeFrontMatter(
      JSON.stringify(settings.frontMatter),
      ...(given.SYND_CONTENT_FRONT_MATTER === '' ? [] : keys),
    );
    const mismatch = mismatchOf(source, settings);
    const found = `The repository holds a site made with ${PRESETS[generator].label} (${source.found?.evidence}).`;
    const basis = posts[0] ? `Going by its configuration and ${posts[0].name}` : 'With no post to go by';
    const lines = [
      ...(mismatch ? [] : [found]),
      `${basis}, synd would write:`,
      ...describe(settingsWith({ ...given, ...changes }), settings),
    ];
    return { generator, changes, lines, warnings: [...(mismatch ? [mismatch] : []), ...doubts, ...warnings] };
  });
}

/** Joins JSON objects, of which a later one wins. One key is added without losing those that the build needs. */
export function mergeFrontMatter(...objects: (string | undefined)[]): string {
  const keys = Object.assign({}, ...objects.map((text) => JSON.parse(text || '{}')));
  return Object.keys(keys).length > 0 ? JSON.stringify(keys) : '';
}

/** The templates are always saved, so that the owner finds them. */
function valuesOf({ generator, path, url, staticDir, dataDir }: ContentSettings): Values {
  const usual = contentSettings(generator, { path });
  return {
    SYND_CONTENT_PATH: path,
    SYND_CONTENT_URL: url,
    SYND_CONTENT_STATIC_DIR: staticDir === usual.staticDir ? '' : staticDir || '.',
    SYND_CONTENT_DATA_DIR: dataDir === usual.dataDir ? '' : dataDir || '.',
  };
}

function describe({ site, baseUrl = '', timeZone = 'system' }: Settings, proposed: ContentSettings): string[] {
  const settings = site.content ?? proposed;
  const publishedAt = new Date().toISOString();
  const slug = 'hello-world';
  const { file, path } = locate(settings, templateValues(slug, publishedAt, timeZone));
  const content = {
    ...EMPTY_CONTENT,
    kind: 'long' as const,
    title: 'Hello, world',
    body: 'A first post.',
    tags: ['news'],
  };
  const post = { id: '00000000-0000-0000-0000-000000000000', path, content, publishedAt, updatedAt: null, copies: [] };
  const { markdown } = postFiles(
    post,
    { file, slug },
    { settings, baseUrl: baseUrl || 'https://example.com', timeZone, labels: {} },
  );
  return [
    `  File     ${settings.path}`,
    `  Address  ${baseUrl}${settings.url}`,
    `  Images   ${settings.staticDir}media/`,
    `  Replies  ${settings.dataDir}synd/`,
    `A sample, ${file}:`,
    ...markdown.text
      .trimEnd()
      .split('\n')
      .map((line) => `  ${line}`.trimEnd()),
  ];
}
