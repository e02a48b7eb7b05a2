import { type ContentSettings, contentSettings, type FrontMatter, GENERATORS } from '../../site/content/presets.js';
import { isPlainPath, isTemplate } from '../../site/content/templates.js';
import type { SettingValues } from './values.js';

const PLACEHOLDERS = 'with {slug}, and perhaps {year}, {month} and {day}';

/** Undefined for the built-in site. */
export function readContentSettings(values: SettingValues): ContentSettings | undefined {
  const generator = values.oneOf('SYND_SITE_GENERATOR', ['synd', ...GENERATORS]) ?? 'synd';
  const given = {
    path: pathTemplate(values, generator),
    url: urlTemplate(values),
    staticDir: folder(values, 'SYND_CONTENT_STATIC_DIR'),
    dataDir: folder(values, 'SYND_CONTENT_DATA_DIR'),
    frontMatter: frontMatter(values),
  };
  return generator === 'synd' ? undefined : contentSettings(generator, given);
}

function pathTemplate(values: SettingValues, generator: string): string | undefined {
  const template = values.text('SYND_CONTENT_PATH')?.replace(/^\.?\//, '');
  if (template === undefined) return undefined;
  if (!isTemplate(template) || !/\.(md|markdown)$/.test(template)) {
    const expected = `a Markdown file's path in the repository ${PLACEHOLDERS}, such as content/posts/{slug}.md`;
    throw values.wrong('SYND_CONTENT_PATH', expected);
  }
  if (
    generator === 'jekyll' &&
    /(^|\/)_posts\//.test(template) &&
    !/\/\{year\}-\{month\}-\{day\}-[^/]+$/.test(template)
  ) {
    const expected = 'a name that starts with the date, as Jekyll demands: _posts/{year}-{month}-{day}-{slug}.md';
    throw values.wrong('SYND_CONTENT_PATH', expected);
  }
  return template;
}

function urlTemplate(values: SettingValues): string | undefined {
  const template = values.text('SYND_CONTENT_URL');
  if (template === undefined || isTemplate(template)) return template;
  throw values.wrong('SYND_CONTENT_URL', `the part after SYND_BASE_URL, ${PLACEHOLDERS}, such as /posts/{slug}/`);
}

function folder(values: SettingValues, name: string): string | undefined {
  const path = values.text(name)?.replace(/^\.(\/|$)|^\/|\/+$/g, '');
  if (!path) return path;
  if (isPlainPath(path)) return `${path}/`;
  throw values.wrong(name, 'a folder in the repository, such as public, or . for its root');
}

function frontMatter(values: SettingValues): FrontMatter | undefined {
  const text = values.text('SYND_CONTENT_FRONT_MATTER');
  if (text === undefined) return undefined;
  try {
    if (text.startsWith('{')) return JSON.parse(text);
  } catch {
    // It is reported below.
  }
  throw values.wrong('SYND_CONTENT_FRONT_MATTER', 'a JSON object, such as {"author": "Ada", "layout": null}');
}
