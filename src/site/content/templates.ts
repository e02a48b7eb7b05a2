import { DateTime } from 'luxon';
import type { ContentSettings } from './presets.js';

export type TemplateValues = Readonly<Record<'slug' | 'year' | 'month' | 'day', string>>;

const PLACEHOLDER = /\{(slug|year|month|day)\}/g;

/** `time` is an ISO time, whose day is taken in `timeZone`. */
export function templateValues(slug: string, time: string, timeZone: string): TemplateValues {
  const [year = '', month = '', day = ''] = DateTime.fromISO(time, { zone: timeZone }).toISODate()?.split('-') ?? [];
  return { slug, year, month, day };
}

export const expandTemplate = (template: string, values: TemplateValues): string =>
  template.replace(PLACEHOLDER, (_, name: keyof TemplateValues) => values[name]);

/** A post's file in the repository, and its page's path from the site's root, which has no leading slash. */
export function locate(
  { path, url, pageDir }: ContentSettings,
  values: TemplateValues,
  standalone = false,
): { file: string; path: string } {
  if (standalone) return { file: `${pageDir}${values.slug}.md`, path: `${values.slug}/` };
  const address = expandTemplate(url, values).replace(/^\//, '');
  return {
    file: expandTemplate(path, values),
    path: /(\/|\.html?)$/.test(address) ? address.replace(/\/index\.html$/, '/') : `${address}/`,
  };
}

/** Whether `text` can be a relative path in a repository and in an address. */
export const isPlainPath = (text: string): boolean =>
  text.split('/').every((name) => !/^(\.{0,2}|\.git)$|[\\?#:%{}\p{Cc}]/iu.test(name));

/** Whether the template has `{slug}`, no unknown placeholder, and gives a plain path. */
export function isTemplate(template: string): boolean {
  return template.includes('{slug}') && isPlainPath(template.replace(PLACEHOLDER, 'x').replace(/^\/|\/$/g, ''));
}
