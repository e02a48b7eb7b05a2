import type { Media, ReadMedia } from '../../../media/image.js';
import { scaleToWebp } from '../../../media/resize.js';
import type { SitePost } from '../../../posts/model/site-post.js';
import { addedFiles } from './network-files.js';
import type { MediaUrl, SiteFile } from './types.js';

const EXTENSIONS: Record<Media['type'], string> = {
  'image/jpeg': 'jpg',
  'image/png': 'png',
  'image/gif': 'gif',
  'image/webp': 'webp',
};
const WIDTHS = [480, 960, 1440];
const WEBP_MAX_SIDE = 16383;

export interface Picture {
  readonly src: string;
  /** Empty when the image has one size only. */
  readonly srcset: string;
  readonly width: number;
  readonly height: number;
}

export type Pictures = (image: Media) => Picture;

export const mediaPath = ({ hash, type }: Media): string => `media/${hash}.${EXTENSIONS[type]}`;

const variantPath = ({ hash }: Media, width: number): string => `media/${hash}-${width}.webp`;

/** Every size stays in git for ever, so one is made only when it is clearly smaller than the original. */
function variantWidths({ type, width, height }: Media): number[] {
  if (type === 'image/gif') return [];
  return WIDTHS.filter((each) => each * 1.2 <= width && (height * each) / width <= WEBP_MAX_SIDE);
}

export function picturesUnder(root: string): Pictures {
  return (image) => {
    const { width, height } = image;
    const src = root + mediaPath(image);
    const smaller = variantWidths(image).map((each) => `${root}${variantPath(image, each)} ${each}w`);
    return { src, srcset: smaller.length > 0 ? [...smaller, `${src} ${width}w`].join(', ') : '', width, height };
  };
}

export function picturesAt(mediaUrl: MediaUrl): Pictures {
  return (image) => ({ src: mediaUrl(image), srcset: '', width: image.width, height: image.height });
}

/** The post's images in every size, and the files that networks need. Each path comes once. */
export function mediaFiles(post: SitePost, readMedia: ReadMedia): SiteFile[] {
  const images = [...post.content.images, ...post.content.attachments].flatMap((image) => [
    { path: mediaPath(image), inputs: image.hash, read: () => readMedia(image.hash) },
    ...variantWidths(image).map((width) => ({
      path: variantPath(image, width),
      inputs: image.hash,
      read: async () => scaleToWebp(await readMedia(image.hash), width),
    })),
  ]);
  return [...new Map([...addedFiles([post], readMedia), ...images].map((file) => [file.path, file])).values()];
}
