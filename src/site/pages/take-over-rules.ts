import type { Pool } from 'pg';
import { pageFile } from '../../posts/model/address.js';
import type { SitePost } from '../../posts/model/site-post.js';
import { listGoProgramPosts, listSitePaths } from '../../posts/store/queries.js';
import type { ForeseenFiles } from '../git/take-over/foresee.js';
import { hasCommitBySynd } from '../git/take-over/owners-files.js';
import type { Objection, PlannedPush, TakeOverRules } from '../git/take-over/refuse.js';
import { detectGenerator } from './detect-generator.js';
import { RANK } from './planned-files.js';

const GO_PROGRAM_FILES = ['index.html', 'feed.xml', 'style.css'];
/** What a site has even before its first post. */
const EVERY_SITE = [
  ...['index.html', '404.html', 'style.css', 'robots.txt', 'feed.xml', 'atom.xml', 'feed.json'],
  ...['sitemap.xml', 'sitemaps/0.xml', 'tags/index.html', 'archive/index.html'],
];

/** `changed` are the ids of the posts that are new or different in this build. */
export function pageTakeOverRules(
  fromGoProgram: () => Promise<Pick<SitePost, 'id' | 'path'>[]>,
  changed: readonly string[],
): TakeOverRules {
  return {
    objection: objectToGeneratorSource,
    // Importing the Go program's log is consent to replace its site: on the branch that the import itself is pushed
    // to, or on a later one that has its pages.
    async consented(owners) {
      const posts = await fromGoProgram();
      const pages = posts.map(({ path }) => pageFile(path));
      const ids = new Set(changed);
      const isJustImported = posts.every(({ id }) => ids.has(id));
      const isItsSite = pages.some((page) => isJustImported || owners.replacedBy(page).length > 0);
      return isItsSite ? [...GO_PROGRAM_FILES, ...pages] : [];
    },
  };
}

/** What the next build would write, as far as that is known without rendering. */
export async function foreseePages(pool: Pool | undefined): Promise<ForeseenFiles> {
  const rules = pageTakeOverRules(async () => (pool ? listGoProgramPosts(pool) : []), []);
  if (!pool) return { ...rules, paths: EVERY_SITE };
  const { rows } = await pool.query('SELECT path FROM synd.site_claims WHERE rank < $1', [RANK.redirect]);
  const paths = [...EVERY_SITE, ...rows.map(({ path }) => path), ...(await listSitePaths(pool)).map(pageFile)];
  // The owner's .nojekyll is empty too, so nothing of it would be lost.
  return { ...rules, paths: paths.filter((path) => path !== '.nojekyll') };
}

async function objectToGeneratorSource({ git, tip, owners }: PlannedPush): Promise<Objection | undefined> {
  const generator = detectGenerator(owners.paths);
  if (!generator) return undefined;
  // An owner who has gone back from synd to a generator has removed .nojekyll.
  if (tip && (await git(['ls-tree', tip, '--', '.nojekyll'])) && (await hasCommitBySynd(git, tip))) return undefined;
  return {
    reason: `holds the source of a site made with ${generator.name} (${generator.evidence}), which synd's HTML and .nojekyll do not fit into and could take offline`,
    firstStep: /^(Hugo|Jekyll|Eleventy|Astro)$/.test(generator.name)
      ? `To publish into that site, run \`synd init --generator ${generator.name.toLowerCase()}\` and restart synd.`
      : 'To send copies of what that site publishes, run `synd follow URL`.',
  };
}
