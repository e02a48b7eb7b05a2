import type { Queryable } from '../events/transaction.js';
import type { SitePost, SiteSnapshot } from '../posts/ports.js';
import { saveEntries, storedCatalogue } from './catalogue.js';
import { type Claim, foldersOf, pendingFiles, replaceClaims } from './claims.js';
import type { FindBlobs, Output } from './commit.js';
import { FEW_PATHS } from './git.js';
import { markWritten } from './ledger.js';
import { HOME, type Membership, membershipsOf } from './lists.js';
import {
  type Catalogue,
  FEEDS,
  FIXED,
  filesOfGone,
  filesOfPart,
  filesOfPost,
  OVERVIEWS,
  type PlannedFile,
  type Printer,
  postIdIn,
  postPart,
  RANK,
  sheetPart,
} from './parts.js';
import { groupBy, updateSlots } from './slots.js';

export interface Job {
  readonly db: Queryable;
  readonly snapshot: SiteSnapshot;
  readonly printer: Printer;
  readonly findBlobs: FindBlobs;
  /** Every page may have changed. */
  readonly whole: boolean;
  /** Filled with the paths that nothing asks for any more. */
  readonly gone: string[];
}

const BATCH = 200;

function* batches<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH) yield items.slice(start, start + BATCH);
}

/** Brings the lists and claims up to date with the posts that changed, and renders every pending file. */
export async function* outputsOf(job: Job): AsyncGenerator<Output> {
  const { db, snapshot, printer, whole } = job;
  const column = async (query: string): Promise<string[]> => (await db.query(query)).rows.map((row) => row.value);
  const everyId = whole
    ? [
        ...(await snapshot.allIds()),
        ...((await snapshot.gone?.()) ?? []).map(({ id }) => id),
        ...(await column('SELECT post_id AS value FROM synd.site_entries')),
      ]
    : [];
  const ids = [...new Set([...snapshot.changed, ...everyId])];
  const kept = new Map<string, SitePost>();
  const sent = new Set<string>();
  const relisted: string[] = [];
  const memberships: Membership[] = [];

  for (const batch of batches(ids)) {
    const posts = await snapshot.get(batch);
    const files = [...posts.flatMap((post) => filesOfPost(printer, post)), ...(await goneFiles(job, batch, posts))];
    const entries = posts.map(printer.renderer.entry);
    const changed = new Set(await saveEntries(db, batch, entries));
    relisted.push(...(whole ? batch : changed));
    memberships.push(...entries.filter(({ id }) => whole || changed.has(id)).flatMap(membershipsOf));
    await replaceClaims(db, batch.map(postPart), files);
    if (batch.length <= FEW_PATHS) {
      for (const post of posts) kept.set(post.id, post);
      continue;
    }
    // These are too many to keep. A page never loses its path, so it can go now, while its Markdown is at hand.
    const pages = files.filter(({ rank }) => rank === RANK.page);
    const blobs = await job.findBlobs(pages.map(({ path }) => path));
    for (const { path, read } of pages) {
      sent.add(path);
      yield { path, bytes: await read(), before: blobs.get(path) };
    }
  }

  const getPosts = async (wanted: readonly string[]): Promise<SitePost[]> => [
    ...wanted.flatMap((id) => kept.get(id) ?? []),
    ...(await snapshot.get(wanted.filter((id) => !kept.has(id)))),
  ];
  const stale = new Set([
    ...(await updateSlots(db, relisted, memberships.splice(0))),
    ...(ids.length > 0 ? [FEEDS] : []),
  ]);
  if (whole) {
    const known = await column(`SELECT DISTINCT part AS value FROM synd.site_claims WHERE part NOT LIKE 'post:%'`);
    for (const part of [...known, FIXED, FEEDS, OVERVIEWS, sheetPart(HOME, 0)]) stale.add(part);
  }
  const catalogue = storedCatalogue(db, getPosts);
  const claims: Claim[] = [];
  for (const part of stale) claims.push(...(await filesOfPart(printer, catalogue, part)));
  await replaceClaims(db, [...stale], claims);
  yield* pendingOutputs(job, catalogue, getPosts, sent);
}

async function goneFiles(
  { snapshot, printer }: Job,
  ids: readonly string[],
  shown: readonly SitePost[],
): Promise<PlannedFile[]> {
  const gone = shown.length < ids.length ? await snapshot.gone?.(ids) : [];
  return gone?.flatMap((post) => filesOfGone(printer, post)) ?? [];
}

async function* pendingOutputs(
  job: Job,
  catalogue: Catalogue,
  getPosts: SiteSnapshot['get'],
  sent: ReadonlySet<string>,
): AsyncGenerator<Output> {
  const { db, printer } = job;
  const pending = (await pendingFiles(db)).filter(({ path }) => !sent.has(path));
  const isRedirect = (claim?: Claim): boolean => claim?.rank === RANK.redirect;
  const withFolders = (path: string): string[] => [path, ...foldersOf(path)];
  const blobs = await job.findBlobs(
    pending.flatMap(({ path, winner }) => (isRedirect(winner) ? withFolders(path) : path)),
  );
  const ours = new Set(pending.filter(({ written }) => written).map(({ path }) => path));
  const isOwners = (path: string): boolean => blobs.has(path) && !ours.has(path);

  const wanted: Claim[] = [];
  for (const { path, written, isClaimed, winner } of pending) {
    if (!isClaimed) job.gone.push(path);
    if (winner && !(isRedirect(winner) && withFolders(path).some(isOwners))) wanted.push(winner);
    else if (written) yield { path, bytes: null, before: blobs.get(path) };
  }
  await markWritten(db, [...sent, ...wanted.map(({ path }) => path)]);

  for (const batch of batches([...groupBy(wanted, ({ part }) => part)])) {
    const ids = batch.flatMap(([part]) => postIdIn(part) ?? []);
    const posts = await getPosts(ids);
    const gone = await goneFiles(job, ids, posts);
    for (const [part, claims] of batch) {
      const post = posts.find(({ id }) => postPart(id) === part);
      const files = post
        ? filesOfPost(printer, post)
        : [...gone.filter((file) => file.part === part), ...(await filesOfPart(printer, catalogue, part))];
      for (const { path } of claims) {
        const file = files.find((each) => each.path === path);
        if (file) yield { path, bytes: await file.read(), before: blobs.get(path) };
      }
    }
  }
}
