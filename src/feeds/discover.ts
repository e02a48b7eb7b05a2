import { Parser } from 'htmlparser2';
import { rootElement } from '../archive/sources/xml-text.js';
import { webUrl } from './addresses.js';

const FEED_TYPE = /^application\/(rss\+xml|atom\+xml|rdf\+xml|feed\+json|json)\b/i;

/** Goes by the text, since servers often give a feed a page's type. */
export function isWebPage(text: string): boolean {
  return /^(html|head|body|meta|title|link|script|div|p|h1)$/i.test(rootElement(text));
}

/** The feeds that a page names, in its order, less those of comments. */
export function namedFeeds(html: string, url: string): string[] {
  const feeds: string[] = [];
  let base: string | undefined;
  new Parser({
    onopentag(tag, { rel = '', type = '', title = '', href }) {
      if (tag === 'base') base ??= webUrl(href, url)?.href;
      if (tag !== 'link' || !/\b(alternate|feed)\b/i.test(rel) || !FEED_TYPE.test(type.trim())) return;
      const feed = webUrl(href, base ?? url)?.href;
      // WordPress names its API and its comments in the same way.
      if (feed && !/\/wp-json\/|rest_route=|\/comments\/|feed=comments/.test(feed) && !/\bcomments feed\b/i.test(title))
        feeds.push(feed);
    },
  }).end(html);
  return feeds;
}
