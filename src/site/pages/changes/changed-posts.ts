import { regularYield } from '../../../base/yield-regularly.js';
import type { SitePost } from '../../../posts/model/site-post.js';
import { FEW_PATHS } from '../../git/command/run-git.js';
import type { FileContent } from '../../git/commit-files.js';
import { type Membership, membershipsOf } from '../lists/membership.js';
import { saveEntries } from '../lists/stored-entries.js';
import { misplaced } from '../lists/stored-positions.js';
import { filesOfPost, postPart, RANK } from '../planned-files.js';
import type { Entry } from '../render/index.js';
import type { PageBuild } from './page-build.js';
import { type Claim, replaceClaims } from './path-claims.js';
import { queryQueue, readAhead } from './read-ahead.js';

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

interface Unsaved {
  readonly ids: string[];
  /** The entries as JSON, by post id. */
  readonly texts: Map<string, string>;
  readonly claims: Claim[];
}

const POSTS_PER_SAVE = 500;

/** Stores the entries and claims of the posts `ids`. Postgres works on the batches before and after the one being rendered. */
export async function* changedPosts(build: PageBuild, ids: readonly string[]): AsyncGenerator<FileContent, Changed> {
  const { tools } = build;
  const found: Changed = { kept: new Map(), sent: new Set(), relisted: [], memberships: [], entries: new Map() };
  // Many posts would not fit in memory, so each page then goes to git at once. That is safe before all claims are
  // known, because a post's page outranks every other claim to its path.
  const blobs = ids.length > FEW_PATHS ? await build.findBlobs() : undefined;
  const yieldIfDue = regularYield();
  const queries = queryQueue();
  let unsaved: Unsaved = { ids: [], texts: new Map(), claims: [] };
  function flush(): void {
    const full = unsaved;
    unsaved = { ids: [], texts: new Map(), claims: [] };
    if (full.ids.length > 0) void queries.add(() => save(build, full, found));
  }

  try {
    for await (const { batch, posts, bodies, gone } of readAhead(build, ids, queries)) {
      unsaved.ids.push(...batch);
      unsaved.claims.push(...gone);
      for (const [index, post] of posts.entries()) {
        const files = filesOfPost(tools, post);
        // The claim leaves out `read`, which would keep the whole post in memory.
        unsaved.claims.push(...files.map(({ part, path, rank, stamp }) => ({ part, path, rank, stamp })));
        await tools.renderer.prepare(post, bodies[index]);
        const text = JSON.stringify(tools.renderer.entry(post));
        unsaved.texts.set(post.id, text);
        // The entry is parsed back from JSON, because a slice of the rendered body would keep all of it in memory.
        found.entries.set(post.id, JSON.parse(text));
        const page = blobs && files.find(({ rank }) => rank === RANK.page);
        if (page) {
          found.sent.add(page.path);
          yield { path: page.path, bytes: await page.read(), before: blobs.get(page.path) };
        } else found.kept.set(post.id, post);
        await yieldIfDue();
      }
      if (unsaved.ids.length >= POSTS_PER_SAVE) flush();
    }
    flush();
    await queries.drained();
    return found;
  } finally {
    // No query may outlive the transaction.
    await queries.drained().catch(() => {});
  }
}

async function save({ db, whole }: PageBuild, { ids, texts, claims }: Unsaved, found: Changed): Promise<void> {
  const changed = new Set(await saveEntries(db, ids, texts));
  const memberships = [...texts.keys()].flatMap((id) => membershipsOf(found.entries.get(id) as Entry));
  if (whole) for (const id of await misplaced(db, ids, memberships)) changed.add(id);
  found.relisted.push(...changed);
  found.memberships.push(...memberships.filter(({ postId }) => changed.has(postId)));
  await replaceClaims(db, ids.map(postPart), claims);
}
