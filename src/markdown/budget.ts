import { Refusal } from '../base/errors.js';
import { htmlOf } from './html/render.js';
import { readText } from './read.js';

const MAX_PAGE_BYTES = 8_000_000;

/** Refuses a text that has too much markup, or makes too large a page. `field` is what to call it. */
export function refuseExcess(field: string, source: string, breaks: boolean): void {
  const { tree, excess } = readText(source, { breaks });
  if (excess) throw new Refusal('too_large', excess.replace(/^The text\b/, `The ${field}`));
  if (Buffer.byteLength(htmlOf(tree, { url: 'https://example.com/posts/post/' })) > MAX_PAGE_BYTES)
    throw new Refusal('too_large', `The ${field} would make a page of over 8 MB. Split it into several posts.`);
}

/** A text that shows the source of this one, without its comments, and costs next to nothing to read. */
export function asSource(source: string): string {
  return source.replace(/<!--[\s\S]*?(?:-->|$)/g, '').replace(/^/gm, '    ');
}
