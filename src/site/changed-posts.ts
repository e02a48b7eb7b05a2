import type { SitePost } from '../posts/ports.js';
import { saveEntries } from './catalogue.js';
import { replaceClaims } from './claims.js';
import type { Output } from './commit.js';
import { FEW_PATHS } from './git.js';
import { batches, breather, goneFiles, type Job } from './job.js';
import { type Membership, membershipsOf } from './lists.js';
import { filesOfPost, type PlannedFile, postPart, RANK } from './parts.js';
import type { Entry } from './render/index.js';

export interface Changed {
  /** The posts whose pages are still to be rendered, by id. */
  readonly kept: Map<string, SitePost>;
  /** The paths of the pages that have gone to git. */
  readonly sent: Set<string>;
  /** The ids whose places in the lists may differ, and the places that they now want. */
  readonly relisted: string[];
  readonly memberships: Membership[];
  readonly entries: Map<string, Entry>;
}

/** Stores the entries and claims of the posts `ids`. Postgres works on the batches before and after the one being rendered. */
export async function* changedPosts(job: Job, ids: readonly string[]): AsyncGenerator<Output, Changed> {
  const { db, snapshot, printer, whole } = job;
  const found: Changed = { kept: new Map(), sent: new Set(), relisted: [], memberships: [], entries: new Map() };
  const breathe = breather();

  async function load(batch: string[] = []): Promise<{ posts: SitePost[]; gone: PlannedFile[] }> {
    const posts = await snapshot.get(batch);
    return { posts, gone: await goneFiles(job, batch, posts) };
  }

  async function save(batch: string[], entries: Entry[], files: PlannedFile[]): Promise<void> {
    const changed = new Set(await saveEntries(db, batch, entries));
    found.relisted.push(...(whole ? batch : changed));
    found.memberships.push(...entries.filter(({ id }) => whole || changed.has(id)).flatMap(membershipsOf));
    await replaceClaims(db, batch.map(postPart), files);
  }

  // The transaction has one connection, which takes one query at a time.
  let queue: Promise<unknown> = Promise.resolve();
  function enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = queue.then(work);
    result.catch(() => {});
    queue = result;
    return result;
  }

  const all = [...batches(ids)];
  let next = enqueue(() => load(all[0]));
  try {
    for (const [index, batch] of all.entries()) {
      const { posts, gone } = await next;
      next = enqueue(() => load(all[index + 1]));
      const planned = posts.map((post) => ({ post, files: filesOfPost(printer, post) }));
      const files = [...planned.flatMap((each) => each.files), ...gone];
      // A page never loses its path, so when there are too many to keep, each can go while its Markdown is at hand.
      const isSent = ({ rank }: PlannedFile): boolean => rank === RANK.page && batch.length > FEW_PATHS;
      const blobs = await job.findBlobs(files.filter(isSent).map(({ path }) => path));
      const entries: Entry[] = [];
      for (const { post, files: own } of planned) {
        // A copy, since a piece of a string keeps the whole of it in memory.
        const entry: Entry = JSON.parse(JSON.stringify(printer.renderer.entry(post)));
        entries.push(entry);
        found.entries.set(post.id, entry);
        const page = own.find(isSent);
        if (page) {
          found.sent.add(page.path);
          yield { path: page.path, bytes: await page.read(), before: blobs.get(page.path) };
        } else found.kept.set(post.id, post);
        await breathe();
      }
      void enqueue(() => save(batch, entries, files));
    }
    await queue;
    return found;
  } finally {
    // No query may outlive the transaction.
    await queue.catch(() => {});
  }
}
