import { isMap, isScalar, parseDocument } from 'yaml';
import { Refusal } from './errors.js';

/** Front matter by lower-case key. Lines count from the top of the file. */
export type Fields = Map<string, { value: unknown; line: number }>;

const KNOWN_KEY =
  /^(title|abstract|description|summary|tags|date|layout|author|slug|draft|wording|cw|content_warning|lang|visibility)[ \t]*:/im;

export function readFrontMatter(lines: string[], name: string): { fields: Fields; length: number } | null {
  const start = lines.findIndex((line) => line.trim() !== '');
  if (lines[start]?.trimEnd() !== '---') return null;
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
  if (!KNOWN_KEY.test(firstParagraph) && !/^(#.*\n+)*[a-z_][\w-]*:(\s|$)/.test(source)) {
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
