import MarkdownIt from 'markdown-it';
import type { Choices } from '../client/types.js';
import { decodeText } from './decode-text.js';
import { type Fields, listField, nestedFields, readFrontMatter, switchField, textField } from './front-matter.js';
import { choicesIn } from './front-matter-choices.js';
import { withPlainEmbeds } from './obsidian-embeds.js';

export interface MarkdownFile extends Partial<Choices> {
  body: string;
  title?: string;
  abstract?: string;
  tags?: string[];
  slug?: string;
  standalone?: boolean;
  at?: string;
}

const markdown = new MarkdownIt();

export function readMarkdownFile(bytes: Buffer, name: string): MarkdownFile {
  const { fields, body } = splitMarkdownFile(bytes, name);
  return { body: withPlainEmbeds(body), ...textIn(fields, name) };
}

export function splitMarkdownFile(bytes: Buffer, name: string): { fields: Fields; head: string; body: string } {
  const lines = decodeText(bytes, name).split('\n');
  const { fields = new Map(), length = 0 } = readFrontMatter(lines, name) ?? {};
  return { fields, head: lines.slice(0, length).join('\n'), body: trimLines(lines.slice(length).join('\n')) };
}

/** Only what the front matter gives, under the API's names. */
export function textIn(fields: Fields, name: string): Omit<MarkdownFile, 'body'> {
  const text = {
    title: textField(fields, ['title'], name)?.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space)),
    abstract: textField(fields, ['abstract', 'description', 'summary', 'excerpt'], name),
    tags: tagsIn(fields, name),
    slug: textField(fields, ['slug'], name) ?? lastPartOf(addressIn(fields)),
    standalone: switchField(fields, 'standalone') ?? (fields.get('layout')?.value === 'page' || undefined),
  };
  const given = Object.entries(text).filter(([, value]) => value !== undefined);
  return { ...Object.fromEntries(given), ...choicesIn(fields, name) };
}

/** The address that the file asks for. Eleventy's `permalink: false` is none. */
export function addressIn(fields: Fields): string | undefined {
  const { value } = fields.get('permalink') ?? fields.get('url') ?? {};
  return typeof value === 'string' && !/^(true|false|)$/.test(value) ? value.trim() : undefined;
}

function lastPartOf(address = ''): string | undefined {
  if (/[:{?]/.test(address)) return undefined;
  return address
    .replace(/(\/index)?\.html?$/, '')
    .split('/')
    .findLast(Boolean);
}

/** The title and the body of an article. A leading heading gives the title, or is dropped if it repeats one. */
export function titled(body: string, title?: string, fileTitle = title): { title?: string; body: string } {
  const heading = /^ {0,3}[#=]/m.test(body) ? takeTitle(body) : null;
  if (!heading || !title) return heading ?? { title, body };
  const repeats = [title, fileTitle].some((known) => known && gist(known) === gist(heading.title));
  return { title, body: repeats ? heading.body : body };
}

const gist = (title: string): string =>
  title
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s*_`'"‘’“”]/g, '');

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

function tagsIn(fields: Fields, name: string): string[] | undefined {
  const lists = [fields, nestedFields(fields, 'taxonomies') ?? new Map()].flatMap((from) => [
    listField(from, 'tags', name),
    listField(from, 'tag', name, true),
    listField(from, 'categories', name),
    listField(from, 'category', name, true),
  ]);
  return lists.some(Boolean) ? lists.flatMap((list) => list ?? []) : undefined;
}
