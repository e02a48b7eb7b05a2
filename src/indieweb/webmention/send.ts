import { FetchError, type FetchPublic, type PublicResponse } from '../../fetch/index.js';
import { isHtml } from '../../fetch/resource.js';
import { UnreadablePage } from '../parse-limit.js';
import { endpointOf } from './discover.js';

export type SendResult =
  { readonly outcome: 'sent' | 'no_endpoint' } | { readonly outcome: 'failed' | 'later'; readonly reason: string };

export interface OutgoingMention {
  readonly source: string;
  readonly target: string;
  readonly signal: AbortSignal;
  /** Asked once an endpoint is known. False calls the mention off. */
  mayGo(): Promise<boolean>;
}

const SEARCHED_MIB = 2;

export const isPassing = (status: number): boolean => status >= 500 || status === 408 || status === 429;

/** Looks for the endpoint each time, since one may be good for a single use. Null when called off. */
export async function sendWebmention(fetchPublic: FetchPublic, sending: OutgoingMention): Promise<SendResult | null> {
  const { source, target, signal } = sending;
  try {
    const page = await fetchTarget(fetchPublic, sending);
    if (isPassing(page.status)) return { outcome: 'later', reason: `The page answered ${page.status}.` };
    const endpoint = endpointOf(page);
    if (!endpoint) return withoutEndpoint(page);
    if (!(await sending.mayGo())) return null;
    const body = new URLSearchParams({ source, target });
    const { ok, status } = await fetchPublic(endpoint, { method: 'POST', body, signal, wantsBody: () => false });
    if (ok) return { outcome: 'sent' };
    return { outcome: isPassing(status) ? 'later' : 'failed', reason: `Its Webmention endpoint answered ${status}.` };
  } catch (error) {
    if (error instanceof UnreadablePage) return { outcome: 'failed', reason: error.message };
    if (!(error instanceof FetchError)) throw error;
    return { outcome: error.permanent ? 'failed' : 'later', reason: error.message.slice(0, 300) };
  }
}

/** Only a page that was read whole is known to have none. */
function withoutEndpoint({ ok, status, isCut }: PublicResponse): SendResult {
  if (!ok) return { outcome: 'failed', reason: `The page answered ${status}.` };
  if (isCut) return { outcome: 'failed', reason: `The page names no endpoint in its first ${SEARCHED_MIB} MiB.` };
  return { outcome: 'no_endpoint' };
}

function fetchTarget(fetchPublic: FetchPublic, { target, signal }: OutgoingMention): Promise<PublicResponse> {
  const wantsBody = (headers: Headers): boolean =>
    isHtml(headers) &&
    !endpointOf({ url: target, status: 200, ok: true, headers, body: '', bytes: Buffer.alloc(0), allow: [] });
  const headers = { accept: 'text/html, */*;q=0.5' };
  return fetchPublic(target, { headers, signal, wantsBody, cutAt: SEARCHED_MIB * 1024 * 1024 });
}
