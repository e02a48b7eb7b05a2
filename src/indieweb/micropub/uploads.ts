import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Media } from '../../media/image.js';

export const MEDIA_PATH = '/micropub/media';

/** Public addresses of stored images. Each is signed, since a hash alone can be worked out from a known picture. */
export interface Uploads {
  urlOf(media: Media): string;
  /** The hash of the image at this address or file name, if it is one of ours. */
  hashOf(address: string): string | undefined;
}

export function createUploads(serverUrl: string, secret: string): Uploads {
  const sign = (hash: string): string =>
    createHmac('sha256', secret).update(`micropub media ${hash}`).digest('hex').slice(0, 32);
  return {
    urlOf: ({ hash, type }) => `${serverUrl}${MEDIA_PATH}/${hash}${sign(hash)}.${type.slice('image/'.length)}`,
    hashOf(address) {
      const [, hash, signature] = /(?:^|\/)([\da-f]{64})([\da-f]{32})\.[a-z]+(?:[?#].*)?$/.exec(address) ?? [];
      return hash && signature && timingSafeEqual(Buffer.from(signature), Buffer.from(sign(hash))) ? hash : undefined;
    },
  };
}

// An image's address in Markdown, in HTML, or in a Markdown reference.
const SHOWN_UPLOAD =
  /(?<=\]\(<?|\ssrc=["']?|\]: {0,4}<?)https?:\/\/[^\s"'<>()]{1,300}\/micropub\/media\/[\da-f]{96}\.([a-z]+)/g;

/** Has the text show uploads by a local path, so that the site holds them and does not depend on this server. */
export function withUploadsAttached(
  text: string,
  uploads: Uploads,
): { body: string; attachments: { path: string; hash: string }[] } {
  const hashes = new Map<string, string>();
  const body = text.replace(SHOWN_UPLOAD, (url: string, ending: string, at: number) => {
    const hash = uploads.hashOf(url);
    const before = text.slice(Math.max(0, at - 2000), at);
    const isLink = /\]\(<?$/.test(before) && !/!\[(?:[^[\]]|\[[^[\]]*\])*\]\(<?$/.test(before.replace(/\\./g, ''));
    if (!hash || isLink) return url;
    const path = `${hash.slice(0, 16)}.${ending}`;
    hashes.set(path, hash);
    return path;
  });
  return { body, attachments: [...hashes].map(([path, hash]) => ({ path, hash })) };
}
