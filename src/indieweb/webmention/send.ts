import { FetchError, type FetchPublic, type PublicResponse } from '../guard/index.js';
import { endpointOf } from './discover.js';
import { isHtml } from './html.js';

export type Delivery =
  { readonly outcome: 'sent' | 'no_endpoint' } | { readonly outcome: 'failed' | 'later'; readonly reason: string };

export interface Sending {
  readonly source: string;
  readonly target: string;
  readonly signal: AbortSignal;
  /** Asked once an endpoint is known. False calls the mention off. */
  mayGo(): Promise<boolean>;
}

export const isPassing = (status: number): boolean => status >= 500 || status === 408 || status === 429;

/** Looks for the endpoint each time, since one may be good for a single use. Null when called off. */
export async function sendWebmention(fetchPublic: FetchPublic, sending: Sending): Promise<Delivery | null> {
  const { source, target, signal } = sending;
  try {
    const page = await fetchTarget(fetchPublic, sending);
    if (page && isPassing(page.status)) return { outcome: 'later', reason: `The page answered ${page.status}.` };
    const endpoint = page && endpointOf(page);
    if (!endpoint) return { outcome: 'no_endpoint' };
    if (!(await sending.mayGo())) return null;
    const body = new URLSearchParams({ source, target });
    const { ok, status } = await fetchPublic(endpoint, { method: 'POST', body, signal, wantsBody: () => false });
    if (ok) return { outcome: 'sent' };
    return { outcome: isPassing(status) ? 'later' : 'failed', reason: `Its Webmention endpoint answered ${status}.` };
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    return { outcome: error.permanent ? 'failed' : 'later', reason: error.message.slice(0, 300) };
  }
}

/** A link to a private address or a huge page is no fault of the post's: there is just nobody to tell. */
async function fetchTarget(fetchPublic: FetchPublic, { target, signal }: Sending): Promise<PublicResponse | null> {
  const wantsBody = (headers: Headers): boolean =>
    isHtml(headers) && !endpointOf({ url: target, status: 200, ok: true, headers, body: '' });
  try {
    return await fetchPublic(target, { headers: { accept: 'text/html, */*;q=0.5' }, signal, wantsBody });
  } catch (error) {
    if (error instanceof FetchError && error.permanent) return null;
    throw error;
  }
}
