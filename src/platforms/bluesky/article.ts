import { createHash } from 'node:crypto';
import { leadingText } from '../../markdown/leading-text.js';
import type { Content } from '../../posts/model/content.js';
import type { SiteAdditions } from '../../posts/model/site-post.js';
import { countGraphemes, markdownSpans, shorten, textOf, wellFormed } from '../shared-text/index.js';
import { recordKey } from './record-key.js';

export const PUBLICATION = 'site.standard.publication';
export const DOCUMENT = 'site.standard.document';

/** What the standard.site document holds beyond the card. */
export interface Article {
  /** The site's address, with no closing slash. */
  readonly site: string;
  readonly textContent: string;
  readonly tags: readonly string[];
}

/** Servers refuse a request over 150 kB. */
const MAX_TEXT_BYTES = 60_000;

export function articleOf({ body, tags }: Content, url: string, site: string): Article {
  const text = textOf(markdownSpans(wellFormed(leadingText(body, MAX_TEXT_BYTES * 2)), url));
  return {
    site,
    textContent: shorten(text, MAX_TEXT_BYTES, MAX_TEXT_BYTES),
    tags: tags
      .map((tag) => wellFormed(tag).replace(/^#+/, ''))
      .filter((tag) => tag && countGraphemes(tag) <= 128 && Buffer.byteLength(tag) <= 1280),
  };
}

/** A record key has to be a timestamp id (TID), so the site's address is mapped to a fixed moment in the past. */
export function publicationKey(site: string): string {
  const moment = 1_700_000_000_000 + createHash('sha256').update(site).digest().readUInt32BE(0);
  return recordKey(`${moment}-${site}`, 0);
}

/** The files and links by which the site proves that it has the same owner as the standard.site records. */
export function siteAdditions(
  { content, site, key }: { content: Content; site: string; key: string },
  { did }: { did?: string },
): SiteAdditions {
  if (!did || content.kind !== 'long') return { links: [], files: [] };
  const publication = `at://${did}/${PUBLICATION}/${publicationKey(site)}`;
  const folder = new URL(site).pathname.replace(/\/$/, '');
  return {
    links: [
      { rel: DOCUMENT, href: `at://${did}/${DOCUMENT}/${recordKey(key, 0)}` },
      { rel: PUBLICATION, href: publication },
    ],
    files: [{ path: `.well-known/${PUBLICATION}${folder}`, text: publication }],
  };
}
