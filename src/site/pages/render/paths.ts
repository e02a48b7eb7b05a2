import { createHash } from 'node:crypto';
import { cacheByKey } from '../../../base/cache-by-key.js';

const SYMBOLS: Record<string, string> = { '+': 'plus', '#': 'sharp', '&': 'and', '.': 'dot', '*': 'star', '@': 'at' };
const MAX_SLUG_BYTES = 80;

/** Case and separators do not tell tags apart. Symbols do, so they are spelt out. */
export const tagSlug = cacheByKey((tag): string => {
  const plain = tag
    .normalize('NFKC')
    .toLowerCase()
    .replace(/['’]|\p{Default_Ignorable_Code_Point}/gu, '');
  const slug = (plain.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*|[^\s\p{Pd}_/]/gu) ?? [])
    .map((part) => (/^[\p{L}\p{N}]/u.test(part) ? part : (SYMBOLS[part] ?? `u${part.codePointAt(0)?.toString(16)}`)))
    .join('-');
  if (slug && Buffer.byteLength(slug) <= MAX_SLUG_BYTES) return slug;
  const digest = createHash('sha256').update(slug || plain);
  return `${[...slug].slice(0, 16).join('') || 'tag'}-${digest.digest('hex').slice(0, 10)}`;
});

export const tagHref = cacheByKey((tag): string => hrefOf(`tags/${tagSlug(tag)}/`));

/** A path from the site's root as it is written in a link. */
export const hrefOf = (path: string): string =>
  /^[\w/-]*$/.test(path)
    ? path
    : path
        .replace(/(^|\/)index\.html$/, '$1')
        .split('/')
        .map(encodeURIComponent)
        .join('/');

/** The way from a page back to the site's root. Links are relative, so the site works wherever it is served. */
export const rootFrom = (path: string): string => '../'.repeat(path.split('/').length - 1) || './';
