/** `baseUrl` may have a path, with or without a closing slash. */
export function postUrl(baseUrl: string, path: string): string {
  return `${baseUrl.replace(/\/+$/, '')}/${path.split('/').map(encodeURIComponent).join('/')}`;
}

/** The file in the site's repository that holds the page at `path`. */
export const pageFile = (path: string): string => (path.endsWith('/') ? `${path}index.html` : path);

// The site's own pages and folders use these paths, so no post may.
const RESERVED = /^(tags|archive|media|page|sitemaps|assets)\/|^(index|404)\.html$|^posts\/$/i;

/** An address from the site's root as a page's path, or null when no page can live there. */
export function pagePathOf(address: string): string | null {
  const segments = address
    .normalize('NFC')
    .replace(/(^|\/)index\.html$/, '$1')
    .split('/')
    .filter(Boolean);
  const isUsable = (segment: string): boolean =>
    !/^\.|^git~|[\\?#:\p{Cc}]/iu.test(segment) && Buffer.byteLength(segment) <= 200;
  if (segments.length === 0 || segments.length > 12 || !segments.every(isUsable)) return null;
  // A folder named like a file could collide with one, as `feed.xml/` would.
  if (
    segments.slice(0, -1).some((segment) => /\.html?$/i.test(segment)) ||
    /\.(xml|json|css|txt)$|^CNAME$/i.test(segments[0] ?? '')
  )
    return null;
  const path = segments.join('/') + (/\.html?$/i.test(segments.at(-1) ?? '') ? '' : '/');
  return RESERVED.test(path) ? null : path;
}
