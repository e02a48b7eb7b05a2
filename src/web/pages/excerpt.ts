import { firstWordsOf } from '../../markdown/words.js';
import { graphemes } from '../../platforms/shared-text/graphemes.js';
import { type Content, RESPONSE_LABELS } from '../../posts/model/content.js';
import { contentView } from '../../posts/store/reading.js';

const LENGTH = 140;
const read = contentView('web/pages/excerpt.js', excerptOf);

/** What a post is called in a list. */
export const readExcerpt = (content: Content): Promise<string> =>
  read(content.title ? { ...content, body: '' } : content);

export function excerptOf({ title, body, images, photoUrls, response }: Content): string {
  const other =
    images[0]?.alt || photoUrls?.[0]?.alt || (response && `${RESPONSE_LABELS[response.type]} ${response.url}`);
  const words = title || firstWordsOf(body) || other || 'Untitled';
  const letters = [...graphemes(words.replace(/\s+/g, ' '))];
  return letters.length > LENGTH ? `${letters.slice(0, LENGTH).join('').trimEnd()}…` : letters.join('');
}
