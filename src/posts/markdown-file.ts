import MarkdownIt from 'markdown-it';
import type { Choices } from '../client/types.js';
import { decodeText } from './decode-text.js';
import { broken, type Fields, readFrontMatter, textField } from './front-matter.js';
import { choicesIn } from './front-matter-choices.js';

export interface MarkdownFile extends Partial<Choices> {
  body: string;
  title?: string;
  abstract?: string;
  tags?: string[];
  at?: string;
}

const markdown = new MarkdownIt();

export function readMarkdownFile(bytes: Buffer, name: string): MarkdownFile {
  const lines = decodeText(bytes, name).split('\n');
  const frontMatter = readFrontMatter(lines, name);
  const file: MarkdownFile = { body: trimLines(lines.slice(frontMatter?.length ?? 0).join('\n')) };
  if (!frontMatter) return file;

  const { fields } = frontMatter;
  const title = textField(fields, ['title'], name);
  const abstract = textField(fields, ['abstract', 'description', 'summary'], name);
  const tags = tagsField(fields, name);
  if (title !== undefined) file.title = title.replace(/\s*\n\s*/g, ' ');
  if (abstract !== undefined) file.abstract = abstract;
  if (tags !== undefined) file.tags = tags;
  return { ...file, ...choicesIn(fields, name) };
}

/** Lifts a leading level-1 heading out of the body. A title is plain text, so the heading's markup is dropped. */
export function takeTitle(body: string): { title: string; body: string } | null {
  const lines = body.split(/\r\n?|\n/);
  const [open, inline] = markdown.parse(body, {});
  if (open?.type !== 'heading_open' || open.tag !== 'h1' || !open.map) return null;
  const title = (inline?.children ?? [])
    .map((token) => (token.type.endsWith('break') ? ' ' : token.content))
    .join('')
    .trim();
  if (!title) return null;
  return { title, body: trimLines([...lines.slice(0, open.map[0]), ...lines.slice(open.map[1])].join('\n')) };
}

/** Keeps the first line's indent, which may make it code. */
function trimLines(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.slice(trimmed.lastIndexOf('\n', trimmed.search(/\S/)) + 1);
}

function tagsField(fields: Fields, name: string): string[] | undefined {
  const field = fields.get('tags');
  if (field?.value == null) return undefined;
  const { value, line } = field;
  // Without commas, a string is a list of words, as in Jekyll.
  const tags = typeof value === 'string' ? value.split(value.includes(',') ? ',' : /\s+/) : value;
  if (!Array.isArray(tags) || tags.some((tag) => tag !== null && typeof tag !== 'string')) {
    throw broken(name, line, 'tags must be a list of words, such as [travel, food]');
  }
  return tags.map((tag: string | null) => tag?.trim() ?? '').filter(Boolean);
}
