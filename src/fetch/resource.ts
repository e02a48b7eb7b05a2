import type { AllowedHost } from './allowed-hosts.js';
import { FetchError } from './errors.js';
import type { FetchPublic, PublicResponse } from './index.js';

export interface ResourceOptions {
  /** Only for an address that the owner gave. */
  readonly allow: readonly AllowedHost[];
  readonly timeMs: number;
}

const USER_AGENT = 'Mozilla/5.0 (compatible; synd; link preview)';
const MAX_PAGE_BYTES = 2 * 1024 * 1024;
const MAX_IMAGE_BYTES = 10 * 1024 * 1024;

/** The start of a web page, decoded. Rejects with a `FetchError` for an error status or anything but HTML. */
export async function fetchPage(
  fetchPublic: FetchPublic,
  url: string,
  options: ResourceOptions,
): Promise<PublicResponse> {
  const page = await fetchPublic(url, {
    ...options,
    headers: { 'user-agent': USER_AGENT, accept: 'text/html, application/xhtml+xml, */*;q=0.1' },
    wantsBody: isHtml,
    cutAt: MAX_PAGE_BYTES,
  });
  refuseErrorStatus(page);
  if (!isHtml(page.headers)) throw new FetchError('wrong_type', 'It is not a web page.');
  return page;
}

/** The bytes are not checked, since servers often name the wrong type. */
export async function fetchImage(fetchPublic: FetchPublic, url: string, options: ResourceOptions): Promise<Buffer> {
  const image = await fetchPublic(url, {
    ...options,
    headers: { 'user-agent': USER_AGENT, accept: 'image/jpeg, image/png, image/webp, image/*;q=0.8' },
    maxBytes: MAX_IMAGE_BYTES,
  });
  refuseErrorStatus(image);
  return image.bytes;
}

export function isHtml(headers: Headers): boolean {
  return /^(text\/html|application\/xhtml\+xml)/i.test(headers.get('content-type') ?? 'text/html');
}

function refuseErrorStatus({ ok, url, status }: PublicResponse): void {
  if (!ok) throw new FetchError('error_status', `${new URL(url).host} answered with status ${status}.`);
}
