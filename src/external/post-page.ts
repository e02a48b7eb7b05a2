import { inReaderProcess } from '../base/reader-process/index.js';
import { printable } from '../client/printable.js';
import type { AllowedHost } from '../fetch/allowed-hosts.js';
import { FetchError, type PublicResponse } from '../fetch/index.js';
import { fetchPage } from '../fetch/resource.js';
import { isExternal } from '../posts/model/address.js';
import { invalid } from '../posts/rules/text-fields.js';
import { postAt } from '../posts/store/post-at.js';
import {
  draftExternal,
  type ExternalContext,
  type ExternalOptions,
  type ExternalResult,
  pageAddress,
} from './index.js';
import { itemOnPage } from './read-page.js';

const PAGE_MS = 15_000;
const MAX_MOVES = 3;

const ADVICE: Partial<Record<FetchError['code'], string>> = {
  not_public: 'To read a private host, name it in SYND_FETCH_ALLOW and restart the server.',
  error_status: 'Check the address. If the page is new, try again once it is deployed.',
  wrong_type: "Give a post's own page. For a feed, use: synd follow",
};

const readItem = inReaderProcess('external/read-page.js', itemOnPage, { seconds: 10 });

/** Reads one page, and makes or revises its post. */
export async function postPage(
  context: ExternalContext,
  address: string,
  options: Omit<ExternalOptions, 'source' | 'postId'>,
): Promise<ExternalResult> {
  const { pool, posts, baseUrl } = context;
  let url = pageAddress(address);
  let { allow } = options;
  // A post may be known by the address that was given, whatever the page now calls itself.
  const known = await postAt(pool, baseUrl, url);
  const post = known && (await posts.get(known.id));
  if (post && !isExternal(post)) return { outcome: 'own', post };

  for (let moves = 0; moves <= MAX_MOVES; moves++) {
    const page = await fetchOrRefuse(context, url, allow);
    ({ allow } = page);
    const item = await readItem(page.body, page.url.replace(/#.*/s, '') + new URL(url).hash);
    if (!('movedTo' in item))
      return draftExternal(context, item, { ...options, source: 'page', allow, postId: known?.id });
    url = item.movedTo;
  }
  throw invalid(`${address} keeps leading to another page. Give the address that a browser ends at.`);
}

async function fetchOrRefuse(
  { fetchPublic }: ExternalContext,
  url: string,
  allow: readonly AllowedHost[],
): Promise<PublicResponse> {
  try {
    return await fetchPage(fetchPublic, url, { allow, timeMs: PAGE_MS });
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    const reason = printable(error.message).replace(/\.?$/, '.');
    throw invalid(`${url} cannot be read. ${reason} ${ADVICE[error.code] ?? 'Check the address, and try again.'}`);
  }
}
