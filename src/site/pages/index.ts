// The built-in site: turns approved posts into HTML, feeds and images for site/git to push. A build renders only what
// is stale. Postgres keeps each post's place in the lists (lists/) and the paths that each post and list page wants
// (changes/), so a changed post leads straight to the few files that show it.

import type { Queryable } from '../../events/transaction.js';
import type { ReadMedia } from '../../media/image.js';
import type { SitePost } from '../../posts/model/site-post.js';
import type { SiteSource } from '../../posts/store/site-source.js';
import type { FileChange } from '../git/command/diff.js';
import { commitSubject } from '../git/commit-subject.js';
import type { FileSet, FileSource } from '../git/file-source.js';
import { renderStaleFiles } from './changes/find-stale-pages.js';
import { countLists, type PageCounts } from './lists/page-counts.js';
import { pageTakeOverRules } from './take-over-rules.js';
import type { ConfiguredTheme } from './theme-settings.js';

export interface PageParts {
  /** Called only under the lock, before each build. */
  source(): Promise<SiteSource>;
  /** `pages` are the standalone ones, which every page links to. */
  theme(pages: readonly SitePost[]): ConfiguredTheme;
  readonly readMedia: ReadMedia;
}

export function pageFiles({ source, theme, readMedia }: PageParts): FileSource {
  let storedCounts: PageCounts | undefined;

  async function readFileSet(posts: SiteSource, db: Queryable): Promise<FileSet> {
    const snapshot = await posts.snapshot(db);
    const tools = { ...theme(snapshot.pages), readMedia };
    let pageCounts: PageCounts | undefined;
    return {
      ...pageTakeOverRules(async () => (await snapshot.fromGoProgram?.()) ?? [], snapshot.changed),
      fingerprint: `${tools.fingerprint} ${posts.fingerprint}`,
      hasChanges: snapshot.changed.length > 0,
      async *files(build) {
        pageCounts = build.continues && storedCounts ? new Map(storedCounts) : await countLists(db);
        yield* renderStaleFiles({ ...build, snapshot, tools, pageCounts });
      },
      describe: subjectOf,
      stored() {
        storedCounts = pageCounts;
      },
    };
  }
  return async () => {
    const posts = await source();
    return (db) => readFileSet(posts, db);
  };
}

function subjectOf(changes: readonly FileChange[]): string {
  return commitSubject(changes, (path) => /^posts\/([^/]+)\//.exec(path)?.[1]) || 'Update the site';
}
