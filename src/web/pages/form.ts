import type { FastifyRequest } from 'fastify';
import { Refusal } from '../../base/errors.js';
import type { PostRevision } from '../../client/types.js';
import type { Content } from '../../posts/model/content.js';
import { hasAddress, type Post } from '../../posts/model/post.js';
import { choiceChanges, choiceFields, tickedNetworks } from './draft/choice-fields.js';

/** The editor's text by field name: body, title, abstract, tags, `alt0` onwards, and the choices. */
export type Fields = Readonly<Record<string, string>>;

/** One value of a form or a query, with the browser's CRLF undone. */
export function textIn(source: unknown, name: string): string | undefined {
  const value = (source as Record<string, unknown> | null | undefined)?.[name];
  if (value === undefined) return undefined;
  if (name === 'tags' && Array.isArray(value)) return value.join(',');
  if (typeof value !== 'string') throw new Refusal('invalid', `The field "${name}" must be sent once, as text.`);
  return value.replace(/\r\n?/g, '\n');
}

export function numberIn(source: unknown, name: string): number | undefined {
  const text = textIn(source, name);
  if (!text) return undefined;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Refusal('invalid', `The ${name} must be a whole number from 1. Go back and reload the page.`);
}

/** The review token that the request came with, or '' when a passkey opened the draft. */
export function tokenOf({ query, body }: FastifyRequest): string {
  return textIn(query, 'token') || textIn(body, 'token') || '';
}

export function fieldsOf(content: Content): Fields {
  const { body, title, abstract, tags, images } = content;
  const alts = Object.fromEntries(images.map(({ alt }, index) => [`alt${index}`, alt]));
  return { body, title, abstract, tags: tags.join(', '), ...alts, ...choiceFields(content) };
}

/** The fields that the owner changed from `shown`. The others are never parsed, so they cannot drift. */
export function typedFields(form: unknown, shown: Content): Fields {
  const typed: Record<string, string> = Object.fromEntries(
    Object.entries(fieldsOf(shown)).flatMap(([name, before]) => {
      const text = textIn(form, name);
      return text === undefined || text === before ? [] : [[name, text]];
    }),
  );
  const to = tickedNetworks((name) => textIn(form, name));
  if (to !== undefined) typed.to = to;
  if (textIn(form, 'article')) typed.article = 'on';
  const timeZone = textIn(form, 'timeZone');
  if (typed.at && timeZone) typed.timeZone = timeZone;
  return typed;
}

/** Carries unsaved changes over to another revision. An alt text stays with its image, even if the image has moved. */
export function carryOver(typed: Fields, from: Content, onto: Content): Fields {
  const carried = Object.entries(typed).filter(([name]) => !name.startsWith('alt'));
  for (const [index, { hash }] of onto.images.entries()) {
    const was = from.images[index]?.hash === hash ? index : from.images.findIndex((image) => image.hash === hash);
    const alt = typed[`alt${was}`];
    if (alt !== undefined) carried.push([`alt${index}`, alt]);
  }
  return Object.fromEntries(carried);
}

export function changesOf(typed: Fields, post: Post): PostRevision {
  const { body, title, abstract, tags } = typed;
  const images = post.content.images.map(({ hash, alt }, index) => ({ hash, alt: typed[`alt${index}`] ?? alt }));
  const kind = kindAfter(typed, post);
  return { kind, body, title, abstract, tags: tags?.split(','), images, ...choiceChanges(typed) };
}

/** Until the first approval, typing a title makes a note an article, and clearing it makes the article a note. */
function kindAfter({ title, article }: Fields, post: Post): Content['kind'] | undefined {
  const { kind, standalone } = post.content;
  if (hasAddress(post) || standalone || kind === 'image') return undefined;
  if (title === undefined) return article ? 'long' : undefined;
  return title.trim() ? 'long' : 'short';
}
