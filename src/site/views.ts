import { postUrl } from '../posts/address.js';
import type { Media, PostKind } from '../posts/content.js';
import { localPath } from '../posts/local-images.js';
import type { SitePost } from '../posts/ports.js';
import { plainText, type Rendering, renderMarkdown } from './markdown.js';

export interface SiteInfo {
  /** Ends in a slash. */
  readonly url: string;
  readonly title: string;
  readonly author: string;
  readonly labels: Record<string, string>;
}

interface Moment {
  readonly iso: string;
  readonly rfc822: string;
  readonly label: string;
}

/** What templates see of a post. Only `html` is markup. */
export interface PostView {
  readonly id: string;
  readonly kind: PostKind;
  readonly url: string;
  /** From the site's root. */
  readonly path: string;
  readonly title: string;
  /** The title, or for a post without one its first words. */
  readonly name: string;
  readonly abstract: string;
  readonly summary: string;
  readonly html: string;
  /** Both may be empty. */
  readonly language: string;
  readonly warning: string;
  readonly links: readonly { rel: string; href: string }[];
  readonly tags: readonly string[];
  readonly images: readonly { src: string; alt: string; width: number; height: number }[];
  readonly published: Moment;
  readonly updated: Moment | null;
  readonly copies: readonly { label: string; url: string }[];
}

const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const GRAPHEMES = new Intl.Segmenter('en');

export function viewOf(site: SiteInfo, post: SitePost, mediaUrl: (image: Media) => string): PostView {
  const { kind, title, abstract, body, tags, images, attachments, language, contentWarning: warning } = post.content;
  const url = postUrl(site.url, post.path);
  const attachment: Rendering['attachment'] = (src) => {
    const found = attachments.find(({ path }) => path === localPath(src));
    return found && { src: mediaUrl(found), width: found.width, height: found.height };
  };
  let rendered: string | undefined;
  // Lazy, as the index shows only the abstract of an article.
  const html = (): string => {
    rendered ??= renderMarkdown(body, { breaks: kind !== 'long', url, attachment });
    return rendered;
  };
  // The first words show in titles and link previews, where nothing can fold them away.
  const opening = (length: number): string =>
    shorten(warning ? `Content warning: ${warning}` : plainText(html()) || images[0]?.alt || '', length);
  const published = moment(post.publishedAt);
  return {
    id: post.id,
    kind,
    url,
    path: url.slice(site.url.length),
    title,
    abstract,
    tags,
    language,
    warning,
    links: post.additions?.links ?? [],
    published,
    updated: post.updatedAt ? moment(post.updatedAt) : null,
    images: images.map((image) => ({ src: mediaUrl(image), alt: image.alt, width: image.width, height: image.height })),
    copies: post.copies
      .filter((copy) => /^https?:\/\//i.test(copy.url))
      .toSorted((a, b) => (a.platform < b.platform ? -1 : 1))
      .map((copy) => ({ label: site.labels[copy.platform] ?? copy.platform, url: copy.url })),
    get html() {
      return html();
    },
    get name() {
      return title || opening(60) || published.label;
    },
    get summary() {
      return abstract || opening(200);
    },
  };
}

function moment(time: string): Moment {
  const date = new Date(time);
  return { iso: date.toISOString(), rfc822: date.toUTCString(), label: DAY.format(date) };
}

function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(' ', length);
  const end = space > length / 2 ? space : GRAPHEMES.segment(text.slice(0, length * 2)).containing(length)?.index;
  return `${text.slice(0, end)}…`;
}
