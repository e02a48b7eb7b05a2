import type { NewPost } from '../client/types.js';
import type { Content, PostImage } from './content.js';
import { Refusal } from './errors.js';
import { readMarkdownFile, takeTitle } from './markdown-file.js';

export const MAX_BODY_BYTES = 1024 * 1024;
export const MAX_IMAGES = 4;
const MAX_LENGTH = { title: 300, abstract: 2000, tag: 100, 'alt text': 1500 };
const MAX_TAGS = 50;

export type TextChanges = Omit<NewPost, 'images'>;

/** The content after `changes`, tidied and checked. `before` is null for a new post. */
export function draftContent(before: Content | null, changes: TextChanges, newImages?: readonly PostImage[]): Content {
  if (changes.file && changes.body !== undefined) throw invalid('Both a body and a file were sent. Send one of them.');
  const file = changes.file && readFile(changes.file);
  const images = newImages ?? before?.images ?? [];
  const kind = kindOf(changes.kind ?? before?.kind, images, before !== null);
  const newBody = changes.body ?? file?.body;
  let body = tidy('body', newBody ?? before?.body ?? '')
    .replace(/^\s*\n/, '')
    .trimEnd();
  let title = changes.title ?? file?.title;

  // A file's first heading is its title. A bare body keeps its heading, unless the article would have no title.
  const heading = kind === 'long' && (file || !(title ?? before?.title)) ? takeTitle(body) : null;
  if (heading && (!title || title === heading.title)) ({ title, body } = heading);

  return checked({
    kind,
    title: line('title', title ?? before?.title ?? ''),
    abstract: limited(
      'abstract',
      tidy('abstract', changes.abstract ?? file?.abstract ?? before?.abstract ?? '').trim(),
    ),
    body: kind === 'long' ? body : body.trim(),
    tags: tagList(changes.tags ?? file?.tags ?? before?.tags ?? []),
    images: images.map((image) => ({ ...image, alt: limited('alt text', tidy('alt text', image.alt).trim()) })),
  });
}

function kindOf(asked: Content['kind'] | undefined, images: readonly PostImage[], isEdit: boolean): Content['kind'] {
  if (asked === 'long') return asked;
  if (images.length > 0) return 'image';
  return isEdit ? 'short' : (asked ?? 'short');
}

function readFile({ data, name = 'The file' }: { data: string; name?: string }): ReturnType<typeof readMarkdownFile> {
  return readMarkdownFile(Buffer.from(data, 'base64'), name);
}

function checked(content: Content): Content {
  const bytes = Buffer.byteLength(content.body);
  if (bytes > MAX_BODY_BYTES) {
    throw new Refusal(
      'too_large',
      `The body is ${bytes.toLocaleString('en')} bytes, over the limit of 1 MB. Split it into several posts.`,
    );
  }
  if (content.kind === 'image' && content.images.length === 0)
    throw invalid('An image post needs an image. Add one with --image.');
  if (content.kind !== 'image' && !/[^\s\p{Default_Ignorable_Code_Point}]/u.test(content.body)) {
    throw invalid('The post is empty. Give it some text.');
  }
  if (content.kind === 'long' && !content.title) {
    throw invalid(
      'An article needs a title. Pass --title, or start the file with a "# Heading" or a "title:" in its front matter.',
    );
  }
  return content;
}

function tidy(field: string, text: string): string {
  if (/[\0\p{Surrogate}]/u.test(text)) {
    throw invalid(`The ${field} holds binary data (a NUL or half a surrogate pair). Send plain text.`);
  }
  return text.replace(/\r\n?/g, '\n');
}

function line(field: keyof typeof MAX_LENGTH, text: string): string {
  return limited(
    field,
    tidy(field, text)
      .replace(/[ \t\n]+/g, ' ')
      .trim(),
  );
}

function limited(field: keyof typeof MAX_LENGTH, text: string): string {
  const length = [...text].length;
  if (length > MAX_LENGTH[field])
    throw invalid(`The ${field} has ${length} characters, over the limit of ${MAX_LENGTH[field]}. Shorten it.`);
  return text;
}

function tagList(given: readonly string[]): string[] {
  const tags = new Map<string, string>();
  for (const tag of given.map((text) => line('tag', text).replace(/^#+\s*/, ''))) {
    if (tag && !tags.has(tag.toLowerCase())) tags.set(tag.toLowerCase(), tag);
  }
  if (tags.size > MAX_TAGS) throw invalid(`The post has ${tags.size} tags, over the limit of ${MAX_TAGS}. Drop some.`);
  return [...tags.values()];
}

const invalid = (message: string): Refusal => new Refusal('invalid', message);
