import { messageOf } from '../base/errors.js';
import { type PageWords, showsWords } from './content/page-words.js';

export type Liveness = { live: true } | { live: false; reason: string };

const TIMEOUT_MS = 15_000;
const HEAD_BYTES = 64 * 1024;
const PAGE_BYTES = 16 * 2 ** 20;

/** Whether the page is there. Some hosts answer 200 with the home page for any path, which does not count. */
export async function pageAnswers(url: string, signal: AbortSignal, words?: PageWords): Promise<Liveness> {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const response = await fetch(url, {
      signal: AbortSignal.any([signal, timeout]),
      headers: { accept: 'text/html', 'cache-control': 'no-cache', 'user-agent': 'synd' },
    });
    const html = await openingOf(response, words ? PAGE_BYTES : HEAD_BYTES);
    const canonical = await canonicalOf(html.slice(0, HEAD_BYTES));
    if (!response.ok) return { live: false, reason: `${url} answered ${response.status}.` };
    if (canonical && pathOf(canonical, response.url) !== pathOf(url, url)) {
      return { live: false, reason: `${url} answered with another page, ${canonical.slice(0, 200)}.` };
    }
    if (words && !(await showsWords(html, words))) {
      return { live: false, reason: `${url} answered, but without the words that were approved.` };
    }
    return { live: true };
  } catch (error) {
    const cause = timeout.aborted ? `${TIMEOUT_MS / 1000} seconds passed` : messageOf((error as Error).cause ?? error);
    return { live: false, reason: `${url} did not answer: ${cause}.` };
  }
}

async function openingOf(response: Response, mostBytes: number): Promise<string> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= mostBytes) break;
  }
  return Buffer.concat(chunks).toString();
}

/** It takes a parser, since hosts minify pages. */
async function canonicalOf(html: string): Promise<string | undefined> {
  const { Parser } = await import('htmlparser2');
  let canonical: string | undefined;
  new Parser({
    onopentag(name, { rel, href }) {
      if (name === 'link' && rel?.toLowerCase() === 'canonical') canonical ??= href;
    },
  }).end(html);
  return canonical;
}

function pathOf(url: string, base: string): string {
  return decodeURIComponent(new URL(url, base).pathname).replace(/\/(index\.html)?$|\.html$/, '');
}
