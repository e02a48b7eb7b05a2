import { groupBy } from '../../../base/group-by.js';
import type { SitePost, SiteSnapshot } from '../../../posts/model/site-post.js';
import type { Output } from '../../git/commit-files.js';
import { markWritten } from '../../git/stored-state.js';
import { storedCatalogue } from '../lists/stored-entries.js';
import { updateSlots } from '../lists/stored-positions.js';
import {
  type Catalogue,
  FEEDS,
  filesOfPart,
  filesOfPost,
  postIdIn,
  postPart,
  RANK,
  sharedParts,
} from '../planned-files.js';
import { changedPosts } from './changed-posts.js';
import { batches, breather, goneFiles, type Job } from './page-build.js';
import { type Claim, pendingFiles, replaceClaims } from './path-claims.js';

/** Brings the lists and claims up to date with the posts that changed, and renders every pending file. */
export async function* outputsOf(job: Job): AsyncGenerator<Output> {
  const { db, snapshot, printer, tallies, whole } = job;
  const column = async (query: string): Promise<string[]> => (await db.query(query)).rows.map((row) => row.value);
  const everyId = whole
    ? [
        ...(await snapshot.allIds()),
        ...((await snapshot.gone?.()) ?? []).map(({ id }) => id),
        ...(await column('SELECT post_id AS value FROM synd.site_entries')),
      ]
    : [];
  const ids = [...new Set([...snapshot.changed, ...everyId])];
  const { kept, sent, relisted, memberships, entries } = yield* changedPosts(job, ids);

  const getPosts = async (wanted: readonly string[]): Promise<SitePost[]> => [
    ...wanted.flatMap((id) => kept.get(id) ?? []),
    ...(await snapshot.get(wanted.filter((id) => !kept.has(id)))),
  ];
  const stale = new Set([
    ...(await updateSlots(db, tallies, relisted, memberships.splice(0))),
    ...(ids.length > 0 ? [FEEDS] : []),
  ]);
  const catalogue = storedCatalogue(db, tallies, getPosts, whole ? entries : undefined);
  if (whole) {
    const known = await column(`SELECT DISTINCT part AS value FROM synd.site_claims WHERE part NOT LIKE 'post:%'`);
    for (const part of [...known, ...sharedParts(catalogue, tallies.keys())]) stale.add(part);
  }
  const claims = [...stale].flatMap((part) => filesOfPart(printer, catalogue, part));
  await replaceClaims(db, [...stale], claims);
  yield* pendingOutputs(job, catalogue, getPosts, sent);
}

async function* pendingOutputs(
  job: Job,
  catalogue: Catalogue,
  getPosts: SiteSnapshot['get'],
  sent: ReadonlySet<string>,
): AsyncGenerator<Output> {
  const { db, printer } = job;
  const pending = await pendingFiles(db, sent);
  const blobs = await job.findBlobs(pending.map(({ path }) => path));
  const givesWay = ({ rank, path }: Claim): boolean => rank === RANK.redirect && job.owners.replacedBy(path).length > 0;

  const wanted: Claim[] = [];
  for (const { path, written, isClaimed, winner } of pending) {
    if (!isClaimed) job.gone.push(path);
    if (winner && !givesWay(winner)) wanted.push(winner);
    else if (written) yield { path, bytes: null, before: blobs.get(path) };
  }
  await markWritten(db, [...sent, ...wanted.map(({ path }) => path)]);

  const breathe = breather();
  for (const batch of batches([...groupBy(wanted, ({ part }) => part)])) {
    const ids = batch.flatMap(([part]) => postIdIn(part) ?? []);
    const posts = await getPosts(ids);
    const gone = await goneFiles(job, ids, posts);
    for (const [part, claims] of batch) {
      await breathe();
      const post = posts.find(({ id }) => postPart(id) === part);
      const files = post
        ? filesOfPost(printer, post)
        : [...gone.filter((file) => file.part === part), ...filesOfPart(printer, catalogue, part)];
      for (const { path } of claims) {
        const file = files.find((each) => each.path === path);
        if (file) yield { path, bytes: await file.read(), before: blobs.get(path) };
      }
    }
  }
}
