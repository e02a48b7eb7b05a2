import { parse as parseToml, TomlError } from 'smol-toml';
import { isMap, isScalar, parseDocument } from 'yaml';
import { Refusal } from './errors.js';

/** Front matter by lower-case key. Lines count from the top of the file. */
export type Fields = Map<string, { value: unknown; line: number }>;

const KNOWN_KEY =
  /^(title|abstract|description|summary|tags|date|layout|author|slug|draft|wording|cw|content_warning|lang|visibility|categories|permalink|aliases|published|standalone)[ \t]*:/im;

export function readFrontMatter(lines: string[], name: string): { fields: Fields; length: number } | null {
  const start = lines.findIndex((line) => line.trim() !== '');
  const fence = lines[start]?.trimEnd() ?? '';
  if (fence === '+++' || fence === '---toml') return readToml(lines, start, name);
  if (!/^---(ya?ml|json)?$/.test(fence)) return null;
  const end = lines.findIndex((line, at) => at > start && /^(---|\.\.\.)\s*$/.test(line));
  if (end === -1) {
    if (!KNOWN_KEY.test(lines[start + 1] ?? '')) return null;
    throw broken(name, start + 1, 'it is never closed. End it with a line of three dashes');
  }
  if (end === start + 1) return { fields: new Map(), length: end + 1 };

  const source = lines.slice(start + 1, end).join('\n');
  const lineAt = (offset: number): number => start + 1 + source.slice(0, offset).split('\n').length;
  // Prose between two rules can be valid YAML ("Note: ..."), or invalid YAML, and is text either way.
  const firstParagraph = source.trim().split(/\n[ \t]*\n/)[0] ?? '';
  if (fence === '---' && !KNOWN_KEY.test(firstParagraph) && !/^(#.*\n+)*([a-z_][\w-]*|"\w+"):(\s|$)/.test(source)) {
    if (!KNOWN_KEY.test(source) || !/^[\w-]+:/m.test(lines[start + 1] ?? '')) return null;
  }

  // The failsafe schema reads every value as text, so that a title of 1.10 or 007 stays as written.
  const document = parseDocument(source, { schema: 'failsafe', customTags: ['null'], prettyErrors: false });
  const [error] = document.errors;
  if (error) throw broken(name, lineAt(error.pos[0]), `${error.message}. Quote any value that has a colon or bracket`);
  if (!isMap(document.contents)) throw broken(name, start + 2, 'write each line as "key: value"');

  const fields: Fields = new Map();
  for (const { key, value } of document.contents.items) {
    if (!isScalar(key)) continue;
    const line = lineAt(key.range[0]);
    try {
      fields.set(String(key.value).toLowerCase(), { value: value?.toJS(document), line });
    } catch {
      throw broken(name, line, 'YAML reads a leading * as a reference. Put the value in quotes');
    }
  }
  return { fields, length: end + 1 };
}

function readToml(lines: string[], start: number, name: string): { fields: Fields; length: number } | null {
  const end = lines.findIndex((line, at) => at > start && line.trimEnd() === lines[start]?.slice(0, 3));
  const source = lines.slice(start + 1, end === -1 ? start + 2 : end);
  if (end !== start + 1 && !source.some((line) => /^\s*[\w"'.-]+\s*[=:]/.test(line))) return null;
  if (end === -1) throw broken(name, start + 1, 'it is never closed. End it with the line that it starts with');
  const lineOf = (key: string): number => start + 2 + source.findIndex((line) => line.trimStart().startsWith(key));
  try {
    const values = JSON.parse(JSON.stringify(parseToml(source.join('\n')), asText));
    return { fields: fieldsOf(values, lineOf), length: end + 1 };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw broken(name, start + 1 + error.line, `${error.message.split('\n')[0]}. Write each line as key = "value"`);
  }
}

/** TOML's values come out as YAML's do. */
const asText = (_key: string, value: unknown): unknown => (typeof value === 'object' ? value : String(value));

export function fieldsOf(values: object, lineOf: (key: string) => number): Fields {
  return new Map(Object.entries(values).map(([key, value]) => [key.toLowerCase(), { value, line: lineOf(key) }]));
}

/** The fields of the map under `key`. */
export function nestedFields(fields: Fields, key: string): Fields | undefined {
  const { value, line = 0 } = fields.get(key) ?? {};
  return value && typeof value === 'object' && !Array.isArray(value) ? fieldsOf(value, () => line) : undefined;
}

/** Undefined unless the value spells yes or no. */
export function switchField(fields: Fields, key: string): boolean | undefined {
  const value = fields.get(key)?.value;
  if (typeof value !== 'string' || !/^(true|yes|y|on|1|false|no|n|off|0)$/i.test(value.trim())) return undefined;
  return /^(true|yes|y|on|1)$/i.test(value.trim());
}

/** A string is split at commas, or without any at spaces, as in Jekyll. With `whole`, spaces do not split it. */
export function listField(fields: Fields, key: string, name: string, whole = false): string[] | undefined {
  const field = fields.get(key);
  if (field?.value == null) return undefined;
  const { value, line } = field;
  const list = typeof value === 'string' ? value.split(whole || value.includes(',') ? ',' : /\s+/) : value;
  const flat = Array.isArray(list) ? list.flat(2) : null;
  if (!flat || flat.some((entry) => entry !== null && typeof entry !== 'string')) {
    throw broken(name, line, `${key} must be a list, such as [one, two]`);
  }
  return flat.map((entry: string | null) => entry?.trim() ?? '').filter(Boolean);
}

export function textField(fields: Fields, keys: string[], name: string): string | undefined {
  for (const key of keys) {
    const field = fields.get(key);
    if (field?.value == null) continue;
    if (typeof field.value !== 'string') throw broken(name, field.line, `${key} must be text. Put it in quotes`);
    if (field.value.trim()) return field.value.trim();
  }
  return undefined;
}

export function broken(name: string, line: number, reason: string): Refusal {
  return new Refusal('invalid', `${name}, line ${line}: the front matter is broken: ${reason}.`);
}
