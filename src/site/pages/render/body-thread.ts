import { Worker } from 'node:worker_threads';
import type { SitePost } from '../../../posts/model/site-post.js';
import type { Body, RenderedBody } from './body.js';

// A thread runs only JavaScript, so the tests, which run from src/, need the built file too.
const PROGRAM = new URL('../../../../dist/site/pages/render/body-worker.js', import.meta.url);

export interface BodyThread {
  /** The HTML of each post's Markdown. Empty once the thread has failed, which leaves the work and any error to the caller. */
  render(posts: readonly SitePost[]): Promise<readonly RenderedBody[]>;
  close(): Promise<void>;
}

/** Markdown is a third of the work of a whole build, and needs neither the theme nor Postgres. */
export function startBodyThread(siteUrl: string): BodyThread {
  const worker = new Worker(PROGRAM, { workerData: siteUrl, resourceLimits: { maxYoungGenerationSizeMb: 12 } });
  const waiting: ((bodies: readonly RenderedBody[]) => void)[] = [];
  let hasEnded = false;
  worker.on('message', (bodies: RenderedBody[]) => waiting.shift()?.(bodies));
  worker
    .on('error', () => {})
    .on('exit', () => {
      hasEnded = true;
      for (const answer of waiting.splice(0)) answer([]);
    });
  return {
    async render(posts) {
      if (hasEnded) return [];
      worker.postMessage(
        posts.map(
          ({ path, content: { kind, title, body, attachments } }): Body => ({
            path,
            content: { kind, title, body, attachments },
          }),
        ),
      );
      return new Promise((resolve) => waiting.push(resolve));
    },
    async close() {
      await worker.terminate();
    },
  };
}
