import { DateTime } from 'luxon';
import { stringify } from 'yaml';
import { htmlOf } from '../../markdown/html/render.js';
import type { Media } from '../../media/image.js';
import { postUrl } from '../../posts/model/address.js';
import type { SitePost } from '../../posts/model/site-post.js';
import { mediaPath } from '../pages/render/media.js';
import { dataFileOf, dataFilePath, dataFileText } from './data-file.js';
import { frontMatterOf } from './front-matter.js';
import { pageTree, wordingOf } from './page-tree.js';
import type { ContentSettings } from './presets.js';

export interface ContentSite {
  readonly settings: ContentSettings;
  readonly baseUrl: string;
  readonly timeZone: string;
  /** The networks' names, by platform. */
  readonly labels: Readonly<Record<string, string>>;
}

/** Paths are from the repository's root. */
export interface PostFiles {
  readonly markdown: { readonly path: string; readonly text: string };
  readonly data: { readonly path: string; readonly text: string };
  readonly images: readonly { readonly path: string; readonly hash: string }[];
}

/** The files of one post. `file` and `post.path` come from `locate` in templates.ts. */
export function postFiles(
  post: SitePost,
  { file, slug }: { file: string; slug: string },
  { settings, baseUrl, timeZone, labels }: ContentSite,
): PostFiles {
  const { content } = post;
  const url = postUrl(baseUrl, post.path);
  // The address has no host, so that the image also shows in the owner's local builds and their host's previews.
  const imageUrl = (image: Media): string => new URL(postUrl(baseUrl, mediaPath(image))).pathname;
  const tree = pageTree(content, imageUrl);
  const frontMatter = frontMatterOf(post, slug, wordingOf(content, imageUrl), settings, timeZone);
  const head = stringify(frontMatter, (_, value) => (DateTime.isDateTime(value) ? value.toISO() : value));
  const images = [...content.images, ...content.attachments];
  return {
    markdown: { path: file, text: `---\n${head}---\n\n${htmlOf(tree, { url })}\n` },
    data: { path: dataFilePath(settings, post.id), text: dataFileText(dataFileOf(post, url, labels)) },
    images: images.map((image) => ({ path: settings.staticDir + mediaPath(image), hash: image.hash })),
  };
}
