import MarkdownIt from 'markdown-it';

const markdown = new MarkdownIt({ html: true });
const HTML_IMAGE = /<img\b[^>]*?\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;

/** The path of the file that an image's `src` names, or null for an address on the web. */
export function localPath(src: string): string | null {
  if (/^([a-z][a-z\d+.-]*:|\/\/|#|$)/i.test(src)) return null;
  const path = src.replace(/[?#].*/s, '').replace(/^(\.\/)+/, '');
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The files that a body shows as images, each once. Code samples do not count. */
export function localImagePaths(body: string): string[] {
  if (!/!\[|<img/i.test(body)) return [];
  const sources = markdown
    .parse(body, {})
    .flatMap((token) => [token, ...(token.children ?? [])])
    .flatMap((token) => {
      if (token.type === 'image') return String(token.attrGet('src') ?? '');
      if (!token.type.startsWith('html_')) return [];
      return [...token.content.replace(/<!--.*?-->/gs, '').matchAll(HTML_IMAGE)].map(
        (match) => match[1] ?? match[2] ?? match[3] ?? '',
      );
    });
  return [...new Set(sources.flatMap((src) => localPath(src) ?? []))];
}
