import type { SiteFile as Addition, ReadMedia, SitePost } from '../../../posts/model/site-post.js';
import type { SiteFile } from './types.js';

type Variant = Exclude<Addition, { text: string }>;

/** The files that networks need, each once. Where posts name the same path, the first post decides. */
export function addedFiles(posts: readonly SitePost[], readMedia: ReadMedia): SiteFile[] {
  const files = new Map<string, SiteFile>();
  for (const file of posts.flatMap((post) => post.additions?.files ?? [])) {
    if (files.has(file.path)) continue;
    if (file.path.split('/').some((name) => /^(\.{0,2}|\.git)$|[\\\p{Cc}]/iu.test(name))) {
      throw new Error(`${JSON.stringify(file.path)} is not a path inside the site.`);
    }
    const read = async (): Promise<Buffer> =>
      'text' in file ? Buffer.from(file.text) : renderVariant(await readMedia(file.image.hash), file);
    files.set(file.path, { path: file.path, inputs: JSON.stringify(file), read });
  }
  return [...files.values()];
}

async function renderVariant(bytes: Buffer, { image, minWidth, maxWidth, maxRatio }: Variant): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const paddedWidth = Math.max(image.width, Math.ceil(image.height / maxRatio));
  const width = Math.min(maxWidth, Math.max(minWidth, paddedWidth));
  const scaledHeight = Math.round((image.height * width) / paddedWidth);
  const height = Math.min(Math.floor(width * maxRatio), Math.max(Math.ceil(width / maxRatio), scaledHeight));
  return sharp(bytes)
    .resize({ width, height, fit: 'contain', background: 'white' })
    .flatten({ background: 'white' })
    .jpeg({ quality: 85 })
    .toBuffer();
}
