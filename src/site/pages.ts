import { createHash } from 'node:crypto';
import { pageFile, pagePathOf } from '../posts/address.js';
import type { Media } from '../posts/content.js';
import { StepError } from '../posts/errors.js';
import type { ReadMedia, SitePost } from '../posts/ports.js';
import { addedFiles } from './additions.js';
import type { Theme } from './theme.js';
import { type SiteInfo, viewOf } from './views.js';

export interface SiteFile {
  readonly path: string;
  /** Changes whenever the bytes would, under one theme and one set of settings. */
  readonly inputs: string;
  read(): Promise<Buffer>;
}

const FEED_LENGTH = 20;
const EXTENSIONS: Record<Media['type'], string> = {
  'image/jpeg': 'jpg',
  'image/png': 'png',
  'image/gif': 'gif',
  'image/webp': 'webp',
};
/** XML 1.0 has no way to write these, even as references. */
const NOT_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** Every file of the site. Nothing is rendered until it is read. */
export function siteFiles(theme: Theme, site: SiteInfo, all: readonly SitePost[], readMedia: ReadMedia): SiteFile[] {
  const posts = all.toSorted((a, b) => Date.parse(b.publishedAt) - Date.parse(a.publishedAt) || (a.id < b.id ? 1 : -1));
  const prints = posts.map((post) => fingerprint(JSON.stringify(post)));
  const text = (path: string, inputs: string, render: () => string): SiteFile => ({
    path,
    inputs,
    read: async () => Buffer.from(render()),
  });
  const list = (path: string, template: string, root: string, length: number): SiteFile => {
    let rendered: string | undefined;
    return text(path, fingerprint(prints.slice(0, length).join()), () => {
      const views = (): object[] => posts.slice(0, length).map((post) => viewOf(site, post, mediaUnder(root)));
      rendered ??= theme.render(template, { site, root, css: null, posts: views() }).replace(NOT_XML, '');
      return rendered;
    });
  };
  const media = new Map(
    posts
      .flatMap(({ content }) => [...content.images, ...content.attachments])
      .map((image) => [mediaPath(image), image.hash]),
  );
  const own = [
    text('.nojekyll', '', () => ''),
    text('style.css', '', () => theme.css),
    list('index.html', 'index', './', posts.length),
    list('feed.xml', 'feed', site.url, FEED_LENGTH),
    ...posts.map((post, index) =>
      text(pagePath(post), prints[index] as string, () =>
        theme.render('post', { site, root: '../../', css: null, post: viewOf(site, post, mediaUnder('../../')) }),
      ),
    ),
    ...[...media].map(([path, hash]) => ({ path, inputs: hash, read: () => readMedia(hash) })),
  ];
  const taken = new Set(own.map(({ path }) => path));
  return [...own, ...addedFiles(posts, readMedia).filter(({ path }) => !taken.has(path))];
}

export function previewPage(theme: Theme, site: SiteInfo, post: SitePost, mediaUrl: (image: Media) => string): string {
  return theme.render('post', { site, root: site.url, css: theme.css, post: viewOf(site, post, mediaUrl) });
}

function pagePath({ id, path }: SitePost): string {
  if (pagePathOf(path) !== path) {
    const options = { permanent: true, nextStep: `Delete it with \`synd delete ${id}\`, and post it again.` };
    throw new StepError(`The path of post ${id}, ${JSON.stringify(path)}, cannot hold a page.`, options);
  }
  return pageFile(path);
}

function mediaPath({ hash, type }: Media): string {
  return `media/${hash}.${EXTENSIONS[type]}`;
}

function mediaUnder(root: string): (image: Media) => string {
  return (image) => root + mediaPath(image);
}

function fingerprint(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}
