import { Refusal } from '../../base/errors.js';
import { inReaderProcess } from '../../base/reader-process/index.js';
import { takeTitle } from '../../markdown/title.js';
import { MAX_BODY_BYTES } from '../../posts/rules/draft.js';
import { invalid } from '../../posts/rules/text-fields.js';
import { checkinText } from './checkin.js';
import { isTitle, postTypeOf } from './post-type.js';
import { firstText, isGiven, isRecord, textOf, urlsOf, type Values } from './values.js';

export type ToMarkdown = (html: string, options: { note: boolean }) => Promise<string>;

export interface EntryText {
  readonly kind: 'short' | 'long';
  readonly title: string;
  readonly body: string;
}

const titleOf = inReaderProcess('markdown/title.js', takeTitle);

export async function entryText(values: Values, toMarkdown: ToMarkdown): Promise<EntryText> {
  const name = firstText(values, 'name');
  const written = await markdownOf(values.get('content')?.find(isGiven), !name, toMarkdown);
  const text = written.trim() ? written : firstText(values, 'summary');
  const type = postTypeOf(values, text);
  if (type === 'article') {
    // Editors send the heading both as the name and in the text.
    const headed = await titleOf(text);
    return { kind: 'long', title: name, body: headed?.title === name && headed.body.trim() ? headed.body : text };
  }
  const standIn =
    type === 'rsvp' ? `RSVP: ${firstText(values, 'rsvp')}` : type === 'note' ? name || checkinText(values) : '';
  const words = text || standIn;
  // The site has no player.
  const links = [...urlsOf(values, 'video'), ...urlsOf(values, 'audio')]
    .map((url) => `<${new URL(url).href}>`)
    .filter((link) => !words.includes(link));
  return {
    kind: 'short',
    title: isTitle(name, words) ? name : '',
    body: [words, ...links].filter(Boolean).join('\n\n'),
  };
}

async function markdownOf(content: unknown, note: boolean, toMarkdown: ToMarkdown): Promise<string> {
  const html = isRecord(content) ? content.html : typeof content === 'string' && isHtml(content) ? content : undefined;
  if (typeof html !== 'string') {
    if (Array.isArray(content)) throw invalid('The content must be text, or an object with "html". Correct it.');
    return typeof content === 'string' ? content : textOf(content);
  }
  if (Buffer.byteLength(html) > MAX_BODY_BYTES)
    throw new Refusal('too_large', 'The content is over the limit of 1 MB. Split it into several posts.');
  try {
    return await toMarkdown(html, { note });
  } catch (error) {
    if (error instanceof RangeError) throw invalid('The HTML is nested too deeply to be read. Simplify it.');
    throw error;
  }
}

/** Some editors send HTML as plain content. Markdown that only starts with a tag has a paragraph that does not. */
function isHtml(content: string): boolean {
  const text = content.trim();
  if (!/^<(p|div|h[1-6]|ul|ol|blockquote|figure|pre)[\s>]/i.test(text) || !text.endsWith('>')) return false;
  return text.split(/\r?\n\r?\n/).every((block) => /^\s*(<|$)/.test(block));
}
