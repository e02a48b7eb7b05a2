/** `baseUrl` may have a path, with or without a closing slash. */
export function postUrl(baseUrl: string, slug: string): string {
  return `${baseUrl.replace(/\/+$/, '')}/posts/${encodeURIComponent(slug)}/`;
}

export function isLoopback(url: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])\.?$/.test(new URL(url).hostname);
}
