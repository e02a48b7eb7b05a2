import { absolute } from '../../../markdown/links.js';
import type { Element } from '../../../markdown/tree.js';
import { harmless, type Writing } from './dialect.js';
import { escapeAddress, escapeText, htmlText } from './escape.js';

/** The address to write, or none if it is so malformed that a theme which parses it would stop the build. */
export function addressOf(given: string | undefined, { url, dialect }: Writing): string | undefined {
  if (!given) return undefined;
  const address = harmless(absolute(given, url), dialect);
  const isSound = address.startsWith('#') || (URL.canParse(address) && /^[\w.:[\]-]*$/.test(new URL(address).host));
  return isSound ? escapeAddress(address) : undefined;
}

const oneLine = (text: string | undefined, { dialect }: Writing): string =>
  harmless(text ?? '', dialect)
    .replace(/[ \t\n]+/g, ' ')
    .trim();

export function titleOf({ attrs }: Element, writing: Writing): string {
  const title = oneLine(attrs?.title, writing);
  return title && ` "${htmlText(title)}"`;
}

/** An image that is not the post's own gets a whole address, since Astro stops at a relative one that it cannot find. */
export function imageOf(element: Element, writing: Writing): string {
  const { dialect, generator } = writing;
  const alt = oneLine(element.attrs?.alt, writing);
  const stored = writing.image(element.attrs?.src ?? '');
  const src = stored ? escapeAddress(stored) : addressOf(element.attrs?.src, writing);
  const escaped = escapeText(alt, true);
  if (!src || src.startsWith('#')) return escaped;
  const remote = stored ? undefined : dialect.remoteImage;
  // markdown-it drops each escaped character from an alt text.
  if (remote !== undefined || (generator === 'eleventy' && escaped !== alt)) {
    const title = titleOf(element, writing).replace(' ', ' title=');
    return `<img src="${src}" alt="${htmlText(alt)}"${title}${remote ?? ''}>`;
  }
  return `![${escaped}](${src}${titleOf(element, writing)})`;
}
