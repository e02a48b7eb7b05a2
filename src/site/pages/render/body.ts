import { renderMarkdown } from '../../../markdown/html/render.js';
import { localPath } from '../../../markdown/local-images.js';
import { postUrl } from '../../../posts/model/address.js';
import type { Content } from '../../../posts/model/content.js';
import type { Pictures } from './media.js';
import { escapeHtml } from './text.js';

export interface Body {
  readonly path: string;
  readonly content: Pick<Content, 'kind' | 'body' | 'attachments'>;
}

export function renderBody({ path, content }: Body, siteUrl: string, pictures: Pictures): string {
  return renderMarkdown(content.body, {
    breaks: content.kind !== 'long',
    url: postUrl(siteUrl, path),
    attachment(src) {
      const found = content.attachments.find((each) => each.path === localPath(src));
      return found && pictures(found);
    },
  });
}

/** A body is rendered once, with absolute addresses. A page loads its images by way of its own `root`. */
export function withMediaUnder(root: string, html: string, siteUrl: string): string {
  const media = `${escapeHtml(siteUrl)}media/`;
  return html.replace(/<img [^>]*>/g, (tag) =>
    tag.replace(/ src(set)?="[^"]*"/g, (attribute) => attribute.split(media).join(`${root}media/`)),
  );
}

/** A body for a list or a feed, where its ids would clash with other posts'. Links within it lead to its own page. */
export function awayFromPage(html: string, url: string): string {
  return html
    .replace(/<a href="#[^"]*" class="anchor"[^>]*><\/a>/g, '')
    .replace(/<[a-z][^\s>]* [^>]*>/g, (tag) =>
      tag.replace(/ id="[^"]*"/, '').replace(' href="#', () => ` href="${escapeHtml(url)}#`),
    );
}
