import { groupBy } from '../../base/group-by.js';
import { regularYield } from '../../base/yield-regularly.js';
import type { ReadMedia } from '../../media/image.js';
import type { SitePost } from '../../posts/model/site-post.js';
import type { SiteSnapshot } from '../../posts/store/site-source.js';
import type { FileContent } from '../git/commit-files.js';
import type { FileBuild } from '../git/file-source.js';
import { markPending, markWritten } from '../git/stored-state.js';
import { frontMatterTags } from './markdown/tags.js';
import { findRival, removalsBy } from './owners-work.js';
import { PostChanges } from './post-changes.js';
import type { ContentSite } from './post-files.js';
import { tagsOnBranch } from './site-tags.js';
import { filesOfPosts, isAnotherPostsFile, isUnusedAsset, postsToLookAt, saveFiles } from './stored-files.js';
import { wantedFiles } from './wanted-files.js';

export interface ContentBuild extends FileBuild {
  readonly snapshot: SiteSnapshot;
  readonly site: ContentSite;
  readonly readMedia: ReadMedia;
}

const POSTS_PER_BATCH = 200;
/** A deletion comes after every revision. */
const DELETED = { revision: Number.POSITIVE_INFINITY, isOut: true };

/** The files to write or remove for the posts that have changed, or whose files still await a push. */
export async function* changedFiles(build: ContentBuild): AsyncGenerator<FileContent> {
  const { db, snapshot, whole } = build;
  const all = whole ? await snapshot.allIds() : [];
  const ids = [...new Set([...snapshot.changed, ...(await postsToLookAt(db, whole)), ...all])];
  const wasRemoved = removalsBy(build);
  const siteFor = sitesWithTags(build);
  const sent = new Set<string>();
  const unused = new Set<string>();
  for (let start = 0; start < ids.length; start += POSTS_PER_BATCH) {
    const written: string[] = [];
    for await (const change of changesOf(
      build,
      ids.slice(start, start + POSTS_PER_BATCH),
      wasRemoved,
      siteFor,
      unused,
    )) {
      if (sent.has(change.path)) continue;
      sent.add(change.path);
      if (change.bytes) written.push(change.path);
      else build.gone.push(change.path);
      yield change;
    }
    await markPending(db, written);
    await markWritten(db, written);
  }
  const blobs = await build.findBlobs([...unused]);
  for (const path of unused) {
    const before = blobs.get(path);
    if (!before || !(await isUnusedAsset(db, path, before))) continue;
    build.gone.push(path);
    yield { path, bytes: null, before };
  }
}

/** Two spellings of a tag stop Eleventy's build, so each post is given those on the branch and those of this build. */
function sitesWithTags(build: ContentBuild): (post: SitePost) => Promise<ContentSite> {
  const { site } = build;
  let tags: string[] | undefined;
  return async ({ content }) => {
    if (site.settings.generator !== 'eleventy' || content.tags.length === 0) return site;
    tags ??= await tagsOnBranch(build);
    const spelled = frontMatterTags(content.tags, 'eleventy', tags);
    for (const tag of spelled) if (!tags.includes(tag)) tags.push(tag);
    return { ...site, tags: spelled };
  };
}

/** Adds to `unused` the assets that these posts no longer want. */
async function* changesOf(
  build: ContentBuild,
  ids: readonly string[],
  wasRemoved: (path: string) => Promise<boolean>,
  siteFor: (post: SitePost) => Promise<ContentSite>,
  unused: Set<string>,
): AsyncGenerator<FileContent> {
  const { db, site, readMedia } = build;
  const yieldIfDue = regularYield();
  const stored = await filesOfPosts(db, ids);
  const storedByPost = groupBy(stored, (file) => file.post_id);
  const posts = new Map((await build.snapshot.get(ids)).map((post) => [post.id, post]));
  const wanted = new Map<string, Awaited<ReturnType<typeof wantedFiles>>>();
  for (const post of posts.values()) {
    if (post.source?.generator === site.settings.generator)
      wanted.set(post.id, await wantedFiles(post, post.source, await siteFor(post), readMedia));
    await yieldIfDue();
  }
  const files = [
    ...stored,
    ...[...wanted.values()].flatMap(({ markdown, data, assets }) => [markdown, data, ...assets]),
  ];
  const branch = { ...build, wasRemoved, blobs: await build.findBlobs([...new Set(files.map(({ path }) => path))]) };

  const marks: string[] = [];
  for (const id of ids) {
    const [post, its] = [posts.get(id), wanted.get(id)];
    // A post from before the switch to this generator has no file here, and whatever it has elsewhere is left alone.
    if (post ? !its : !storedByPost.has(id)) continue;
    const { revision, isOut } = post?.source ?? DELETED;
    const before = JSON.stringify(storedByPost.get(id));
    const changes = new PostChanges(branch, { id, revision, isOut }, storedByPost.get(id) ?? []);
    if (post && its) {
      const isNew = !isOut || !changes.files.some(({ role, blobs }) => role === 'markdown' && blobs.length > 0);
      const isWritten = await changes.writeText('markdown', its.markdown, isNew && (await hasRival(build, post)));
      if (isWritten || isOut) await changes.writeText('data', its.data);
      if (isWritten) for (const asset of its.assets) await changes.writeAsset(asset);
      else if (isOut) changes.keepAssets();
    }
    for (const path of await changes.removeTheRest()) unused.add(path);
    if (JSON.stringify(changes.files) !== before) await saveFiles(db, changes.files);
    for (const { path, role } of changes.files) if (role !== 'asset') marks.push(path);
    yield* changes.changes;
  }
  // These bring the post back into every build until one is pushed, on whichever tip.
  await markPending(db, marks);
}

async function hasRival({ db, owners, site }: ContentBuild, { id, source }: SitePost): Promise<boolean> {
  if (!source) return false;
  return findRival(owners.paths, source, site.settings) !== undefined || isAnotherPostsFile(db, source.file, id);
}
