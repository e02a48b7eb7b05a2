import { escapeHtml } from '../../../markdown/html/entities.js';
import { XML_DECLARATION } from './feeds.js';
import { hrefOf, rootFrom } from './paths.js';
import { escapeXml } from './text.js';
import type { SiteInfo, SitemapEntry } from './types.js';

const NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';

const location = (site: SiteInfo, path: string): string => `<loc>${escapeXml(site.url + hrefOf(path))}</loc>`;

export function sitemap(site: SiteInfo, entries: readonly SitemapEntry[]): string {
  const urls = entries.map(({ path, publishedAt, updatedAt }) => {
    const changed = updatedAt ?? publishedAt;
    return `<url>${location(site, path)}${changed ? `<lastmod>${new Date(changed).toISOString()}</lastmod>` : ''}</url>\n`;
  });
  return `${XML_DECLARATION}\n<urlset ${NAMESPACE}>\n${urls.join('')}</urlset>\n`;
}

export function sitemapIndex(site: SiteInfo, paths: readonly string[]): string {
  const maps = paths.map((path) => `<sitemap>${location(site, path)}</sitemap>\n`);
  return `${XML_DECLARATION}\n<sitemapindex ${NAMESPACE}>\n${maps.join('')}</sitemapindex>\n`;
}

export const robots = (site: SiteInfo): string => `User-agent: *\nAllow: /\n\nSitemap: ${site.url}sitemap.xml\n`;

/** A static host cannot answer 301, but browsers and crawlers treat an instant refresh as one. */
export function redirect(site: SiteInfo, from: string, to: string): string {
  const href = escapeHtml(rootFrom(from) + hrefOf(to));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>This page has moved</title>
<link rel="canonical" href="${escapeHtml(site.url + hrefOf(to))}">
<meta http-equiv="refresh" content="0; url=${href}">
<p><a href="${href}">This page has moved.</a></p>
</html>
`;
}

/** A static host cannot answer 410 either. A Webmention receiver takes this page for one, and drops what the post sent it. */
export const GONE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Status" content="410 Gone">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="noindex">
<title>This post was deleted</title>
<main><h1>This post was deleted.</h1></main>
</html>
`;
