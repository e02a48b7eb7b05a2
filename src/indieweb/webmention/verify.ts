import { FetchError, type FetchPublic } from '../../fetch/index.js';
import type { Absence } from '../feedback/mentions.js';
import { UnreadablePage } from '../parse-limit.js';
import { withoutFragment } from './html.js';
import { type Mention, readSource } from './read-source.js';
import type { MentionRequest } from './request.js';
import { isPassing } from './send.js';

export interface Verification {
  readonly mention?: Mention & { readonly servedAt: string };
  /** Set when the public can no longer see a mention there. */
  readonly absence?: Absence;
  /** Why the source could not be read. */
  readonly reason?: string;
  readonly mayPass?: boolean;
}

const GONE = [404, 410];
const WITHHELD = [401, 403, 451];

/** A page can call any address canonical, so that counts only when the page there says the same. */
export async function verifySource(
  fetchPublic: FetchPublic,
  request: MentionRequest,
  signal: AbortSignal,
): Promise<Verification> {
  const finding = await fetchAndRead(fetchPublic, request, signal);
  const { mention } = finding;
  if (!mention?.canonical) return finding;
  const { mention: original } = await fetchAndRead(fetchPublic, { ...request, source: mention.canonical }, signal);
  const wordsOf = ({ type, author, text }: Mention): string => JSON.stringify([type, author, text]);
  return original && wordsOf(original) === wordsOf(mention) ? { mention: { ...mention, url: original.url } } : finding;
}

async function fetchAndRead(
  fetchPublic: FetchPublic,
  { source, target }: MentionRequest,
  signal: AbortSignal,
): Promise<Verification> {
  try {
    const headers = { accept: 'text/html, application/xhtml+xml, text/plain;q=0.5, application/json;q=0.5' };
    const answer = await fetchPublic(source, { headers, signal });
    const { ok, status } = answer;
    const servedAt = withoutFragment(answer.url);
    const absence = { servedAt, isPageGone: !ok };
    const reason = `The page answered ${status}.`;
    if (GONE.includes(status)) return { absence };
    if (WITHHELD.includes(status)) return { absence, reason };
    if (!ok) return { reason, mayPass: isPassing(status) };
    const mention = readSource(target, answer);
    return mention ? { mention: { ...mention, servedAt } } : { absence };
  } catch (error) {
    if (error instanceof FetchError) return { reason: error.message, mayPass: !error.permanent };
    if (error instanceof UnreadablePage) return { reason: error.message };
    throw error;
  }
}
