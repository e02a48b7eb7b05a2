import { Refusal } from '../base/errors.js';
import { pageKey } from '../posts/model/address.js';

// A stored address keeps these, since a site might need them. Ghost adds `ref` to every link that leaves the site.
const REFERRER = /^(ref|source|rss|at_\w+)$/i;

/** An address as the owner may type it, with or without its scheme. */
export function feedAddress(typed: string): string {
  const text = typed.trim().replace(/^feed:(?=https?:)|^feed:\/\//i, '');
  const url = webUrl(/^[a-z][\w+.-]*:(?!\d+(\/|$))|^[./~]/i.test(text) ? text : `https://${text}`);
  if (!url || url.username || url.password) {
    throw new Refusal(
      'invalid',
      'A feed needs a web address with no user name or password, such as https://example.com/feed.xml.',
    );
  }
  url.hash = '';
  return url.href;
}

export function webUrl(address: string | undefined, base?: string): URL | null {
  const url = address && URL.canParse(address, base) ? new URL(address, base) : null;
  return url && /^https?:$/.test(url.protocol) ? url : null;
}

export const hostOf = (address: string | undefined): string => webUrl(address)?.host.replace(/^www\./, '') ?? '';

/** The same for every spelling of one page's address. */
export function linkKey(address: string): string {
  if (!address) return '';
  const url = new URL(address);
  for (const name of [...url.searchParams.keys()]) if (REFERRER.test(name)) url.searchParams.delete(name);
  return pageKey(url.href);
}

/** What stays of an address when the site moves to another domain. */
export const pathKey = (address: string): string => address && `/${linkKey(address).replace(/^\/\/[^/?#]*\/?/, '')}`;
