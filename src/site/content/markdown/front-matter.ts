import { DateTime } from 'luxon';
import { DIALECTS, type Generator, harmless, JOINER } from './dialect.js';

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

/** JSON is YAML, but for the characters that YAML's readers refuse or take for a line end. Dates go unquoted. */
function yamlValue(value: unknown): string {
  if (DateTime.isDateTime(value)) return value.toISO({ suppressMilliseconds: true }) ?? 'null';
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
