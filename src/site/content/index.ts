// The owner's generator: turns approved posts into Markdown, images and a data file, for site/git to push into the
// source of a Hugo, Jekyll, Eleventy or Astro site. Postgres remembers each blob that synd made, so a file that the
// owner has changed is known, and left alone. It stops that one post, and only when the post needs the file.

import { posix } from 'node:path';
import { VERSION } from '../../base/version.js';
import type { ReadMedia } from '../../media/image.js';
import type { SiteSource } from '../../posts/store/site-source.js';
import type { FileChange } from '../git/command/diff.js';
import { commitSubject } from '../git/commit-subject.js';
import type { FileSource } from '../git/file-source.js';
import type { Objection, PlannedPush } from '../git/take-over/refuse.js';
import { detectGenerator } from '../pages/detect-generator.js';
import { changedFiles } from './changed-files.js';
import type { ContentSite } from './post-files.js';
import { type Generator, PRESETS } from './presets.js';

export const contentFingerprint = (site: ContentSite): string => JSON.stringify([VERSION, site]);

export function contentFiles(site: ContentSite, source: () => Promise<SiteSource>, readMedia: ReadMedia): FileSource {
  return async () => {
    const posts = await source();
    return async (db) => {
      const snapshot = await posts.snapshot(db);
      const replaced: string[] = [];
      return {
        fingerprint: `${contentFingerprint(site)} ${posts.fingerprint}`,
        hasChanges: snapshot.changed.length > 0,
        async *files(build) {
          for await (const file of changedFiles({ ...build, snapshot, site, readMedia })) {
            if (file.before) replaced.push(file.path);
            yield file;
          }
        },
        // Each of these holds a blob that synd made, or one that the owner has agreed to lose.
        consented: async () => replaced,
        objection: (push) => objectToBuiltInSite(push, site.settings.generator),
        describe: subjectOf,
      };
    };
  };
}

export async function objectToBuiltInSite(
  { git, tip, owners }: PlannedPush,
  generator: Generator,
): Promise<Objection | undefined> {
  if (!tip || owners.paths.includes('index.html') || detectGenerator(owners.paths)) return undefined;
  if (!(await git(['ls-tree', tip, '--', 'index.html']))) return undefined;
  return {
    reason: `holds synd's built-in site, and not the source that ${PRESETS[generator].label} builds from`,
    firstStep: "Name the repository that has your site's source (synd init --remote URL), and restart synd.",
  };
}

function subjectOf(changes: readonly FileChange[]): string {
  const nameOf = (path: string): string | undefined =>
    /\.(md|markdown)$/.test(path) ? posix.basename(path.replace(/(\/index)?\.\w+$/, '')) : undefined;
  return commitSubject(changes, nameOf) || "Update posts' copies and replies";
}
