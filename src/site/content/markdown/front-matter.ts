import { DateTime } from 'luxon';
import { DIALECTS, type Generator, harmless, JOINER } from './dialect.js';

const MAX_TAG_BYTES = 100;

/**
 * A title, a summary or an alt text for the front matter. One theme escapes it, the next prints it as it is, and a
 * third reads it as Markdown with shortcodes. No escape suits all three, so an invisible character breaks up each mark.
 * Astro escapes all that its layouts print.
 */
export function frontMatterText(text: string, generator: Generator): string {
  const line = harmless(text, DIALECTS[generator])
    .replace(/[ \t\n]+/g, ' ')
    .trim();
  if (generator === 'astro') return line;
  const inert = line.replace(/<(?=[a-z/!?])|&(?=#|\w+;)|\](?=\()/gi, `$&${JOINER}`);
  if (generator === 'hugo') return inert.replace(/\{\{(?=[<%])/g, `$&${JOINER}`);
  const unattributed = generator === 'jekyll' ? inert.replace(/\{(?=:)/g, `$&${JOINER}`) : inert;
  // A straight quote ends the attribute or the script's string that a theme put the text in. What follows it can run
  // only by a call or an assignment.
  if (!/[=`]|\S\(/.test(line)) return unattributed;
  return unattributed
    .replace(/(?<=^|\s)["']/g, (quote) => (quote === '"' ? '“' : '‘'))
    .replace(/["']/g, (quote) => (quote === '"' ? '”' : '’'));
}

/** A tag as the generator can make a page for it, or '' if it cannot. */
export function frontMatterTag(tag: string, generator: Generator): string {
  let name = tag.replace(/[/\\]+/g, '-');
  if (generator === 'astro') name = name.replace(/[#?%]/g, '');
  // Eleventy's tag pages are at an ASCII slug, and two pages at one address stop its build. A tag names a collection.
  if (generator === 'eleventy') {
    name = name
      .replaceAll('+', 'p')
      .replace(/(?<=\w)#/g, 'sharp')
      .replace(/[^\p{L}\p{M}\p{N}-]+/gu, ' ');
    if (!/[a-z\d]/i.test(name) || name.trim() === 'all' || name.trim() in Object.prototype) return '';
  }
  name = frontMatterText(name, generator);
  return /[\p{L}\p{N}]/u.test(name) && Buffer.byteLength(name) <= MAX_TAG_BYTES ? name : '';
}

export function frontMatterTags(tags: readonly string[], generator: Generator): string[] {
  const names = tags.map((tag) => frontMatterTag(tag, generator)).filter(Boolean);
  return [...new Map(names.map((name) => [name.toLowerCase(), name])).values()];
}

/** JSON is YAML, but for the characters that YAML's readers refuse or take for a line end. Dates go unquoted. */
function yamlValue(value: unknown): string {
  if (DateTime.isDateTime(value)) return value.toISO({ suppressMilliseconds: true }) ?? 'null';
  if (value instanceof Date) return value.toISOString().replace(/\.\d+Z$/, 'Z');
  if (Array.isArray(value)) return `[${value.map(yamlValue).join(', ')}]`;
  if (value && typeof value === 'object') return `{ ${yamlEntries(value).join(', ')} }`;
  return JSON.stringify(value ?? null).replace(
    /[\u007F-\u009F\u2028\u2029\u2060\uFEFF\uFFFE\uFFFF]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const yamlEntries = (values: object): string[] =>
  Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${/^[a-z]\w*$/i.test(key) ? key : yamlValue(key)}: ${yamlValue(value)}`);

/**
 * A whole Markdown file. A post's words among the `values` have been through `frontMatterText` or `frontMatterTags`.
 * Eleventy is always told to run no template engine, since code in the body relies on that.
 */
export function markdownFile(values: Record<string, unknown>, body: string, generator: Generator): string {
  const all = generator === 'eleventy' ? { ...values, templateEngineOverride: 'md' } : values;
  return ['---', ...yamlEntries(all), '---', ...(body ? ['', body] : [''])].join('\n');
}
