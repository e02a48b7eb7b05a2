// Fetches addresses that strangers supply, without letting them reach this machine or its private network. Each host,
// including each one in a redirect, is resolved and checked, and the connection goes to the checked address. Time, size
// and redirects are limited. `resource.ts` fetches a page or an image through it, and `page-tags.ts` reads a page's tags.

import { messageOf } from '../base/errors.js';
import { type AllowedHost, isAllowed } from './allowed-hosts.js';
import { decodeBody } from './charset.js';
import { connectChecked } from './connect.js';
import { FetchError } from './errors.js';
import { headersOf, type OutgoingRequest, readBytes, send } from './exchange.js';
import { INTERNET, type Internet } from './internet.js';

export { FetchError } from './errors.js';
export type { Internet } from './internet.js';

interface PublicRequest {
  readonly method?: string;
  readonly body?: string | URLSearchParams;
  readonly headers?: Record<string, string>;
  readonly signal?: AbortSignal;
  /** Reads the body only if this says so, so that a link to a video costs no download. */
  readonly wantsBody?: (headers: Headers) => boolean;
  /**
   * Cuts the body at this many bytes, or at the guard's limit if that is lower. Without it, a body over the limit is
   * refused.
   */
  readonly cutAt?: number;
  /** These two replace the guard's own limits. */
  readonly maxBytes?: number;
  readonly timeMs?: number;
  /** Private hosts that may be read. Never given for an address that a stranger sent. */
  readonly allow?: readonly AllowedHost[];
}

export interface PublicResponse {
  /** After redirects. */
  readonly url: string;
  readonly status: number;
  readonly ok: boolean;
  readonly headers: Headers;
  readonly bytes: Buffer;
  /** The bytes as text, or '' for an image. */
  readonly body: string;
  readonly isCut?: boolean;
  /** The private hosts that an address in this answer may lead to: none, once a stranger's host had a say. */
  readonly allow: readonly AllowedHost[];
}

/** Resolves for any HTTP status. Rejects with a `FetchError`, or with the reason of the caller's `signal`. */
export type FetchPublic = (url: string, request?: PublicRequest) => Promise<PublicResponse>;

const LIMITS = { redirects: 10, bytes: 2 * 1024 * 1024, timeMs: 15_000 };
const UNREAD = { bytes: Buffer.alloc(0), isCut: false };
const REDIRECTS = [301, 302, 303, 307, 308];

/** The one way to fetch an address that a stranger supplied. */
export function createGuard(internet: Internet = INTERNET, limits = LIMITS): FetchPublic {
  return async (address, request = {}) => {
    let url = httpUrl(address);
    let outgoing = outgoingOf(request);
    let { allow = [] } = request;
    const { maxBytes = limits.bytes, timeMs = limits.timeMs } = request;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeMs);
    const signal = request.signal ? AbortSignal.any([request.signal, deadline.signal]) : deadline.signal;
    try {
      for (let hop = 0; hop <= limits.redirects; hop++) {
        signal.throwIfAborted();
        // Where any other host redirects to is a stranger's choice.
        if (!isAllowed(url, allow)) allow = [];
        const socket = await connectChecked(internet, url, allow.length > 0, signal);
        try {
          const answer = await send(socket, url, outgoing, signal);
          const { statusCode: status = 0 } = answer;
          const headers = headersOf(answer);
          if (!REDIRECTS.includes(status) || !answer.headers.location) {
            const most = Math.min(request.cutAt ?? maxBytes, maxBytes);
            const { bytes, isCut } = request.wantsBody?.(headers) === false ? UNREAD : await readBytes(answer, most);
            if (isCut && !request.cutAt) {
              throw new FetchError('too_large', `The answer of ${url.host} is larger than ${most} bytes.`);
            }
            signal.throwIfAborted();
            const body = isImage(headers) ? '' : decodeBody(bytes, answer.headers['content-type']);
            return { url: url.href, status, ok: status >= 200 && status < 300, headers, bytes, body, isCut, allow };
          }
          const next = httpUrl(answer.headers.location, url);
          outgoing = redirected(outgoing, status, next.origin === url.origin);
          url = next;
        } finally {
          socket.destroy();
        }
      }
      throw new FetchError('too_many_redirects', `${url.host} redirects more than ${limits.redirects} times.`);
    } catch (error) {
      request.signal?.throwIfAborted();
      if (error instanceof FetchError) throw error;
      if (signal.aborted) throw new FetchError('timed_out', `${url.host} took over ${timeMs / 1000} seconds.`);
      throw new FetchError('unreachable', `Could not read from ${url.host}: ${messageOf(error)}`);
    } finally {
      clearTimeout(timer);
    }
  };
}

const isImage = (headers: Headers): boolean => /^image\/(?!svg)/i.test(headers.get('content-type') ?? '');

function httpUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : null;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new FetchError('bad_url', 'The address must be an http or https URL with no user name or password.');
}

function outgoingOf({ method = 'GET', body, headers: own = {} }: PublicRequest): OutgoingRequest {
  const headers = new Headers({ 'user-agent': 'synd (Webmention, IndieAuth)', 'accept-encoding': 'gzip, br' });
  if (body instanceof URLSearchParams) headers.set('content-type', 'application/x-www-form-urlencoded');
  for (const [name, value] of Object.entries(own)) headers.set(name, value);
  return { method, headers, body: body?.toString() };
}

/** Unlike a browser, this keeps a POST through 301 and 302: as a GET it would seem to succeed, and deliver nothing. */
function redirected(outgoing: OutgoingRequest, status: number, sameOrigin: boolean): OutgoingRequest {
  const headers = new Headers(outgoing.headers);
  if (!sameOrigin) for (const name of ['authorization', 'cookie']) headers.delete(name);
  if (status !== 303) return { ...outgoing, headers };
  headers.delete('content-type');
  return { method: 'GET', headers, body: undefined };
}
