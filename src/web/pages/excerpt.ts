import { graphemes } from '../../platforms/text/graphemes.js';
import { markdownSpans, textOf } from '../../platforms/text/index.js';
import type { Content } from '../../posts/content.js';

const LENGTH = 140;

/** What a post is called in a list. */
export function excerptOf({ title, body, images }: Content): string {
  const words = title || textOf(markdownSpans(body.slice(0, 10 * LENGTH))).trim() || images[0]?.alt || 'Untitled';
  const letters = [...graphemes(words.replace(/\s+/g, ' '))];
  return letters.length > LENGTH ? `${letters.slice(0, LENGTH).join('').trimEnd()}…` : letters.join('');
}
