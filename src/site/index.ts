import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Pool } from 'pg';
import { migrate } from '../events/migrate.js';
import type { Media } from '../posts/content.js';
import { messageOf, SettingError, StepError } from '../posts/errors.js';
import type { ReadMedia, SitePost, WithLock } from '../posts/ports.js';
import { checkPlace, type Place } from './checkout.js';
import { ask, gitIn } from './git.js';
import { loadTarget, SITE_MIGRATIONS } from './ledger.js';
import { previewPage, siteFiles } from './pages.js';
import { type Mode, type Outcome, type Publisher, publish } from './publish.js';
import { absoluteRemote, redact } from './remote-url.js';
import { shareRuns } from './shared-runs.js';
import { loadTheme } from './theme.js';
import type { SiteInfo } from './views.js';

export interface SiteOptions {
  readonly pool: Pool;
  /** Holds the default checkout, `site`, and the default remote, `site.git`. */
  readonly home: string;
  readonly dir?: string;
  readonly remote?: string;
  readonly baseUrl: string;
  readonly title?: string;
  readonly author?: string;
  /** Every post that the site should show now. Called only under the lock. */
  listPosts(): Promise<SitePost[]>;
  /** Each platform's label, by name. */
  readonly labels: Record<string, string>;
  readonly readMedia: ReadMedia;
  readonly withLock: WithLock;
}

export interface Site {
  readonly dir: string;
  /** Renders and commits, unless nothing changed. */
  build(signal: AbortSignal): Promise<{ changed: number }>;
  /** Resolves once the remote holds the posts as they stood at some moment after the call. Needs no `build`. */
  push(signal: AbortSignal): Promise<{ commit: string }>;
  /** Renders every file afresh, then pushes. */
  rebuild(signal: AbortSignal): Promise<Outcome>;
  /** The post's page as one document, with its CSS inlined. */
  preview(post: SitePost, mediaUrl: (image: Media) => string): string;
}

export async function openSite(options: SiteOptions): Promise<Site> {
  const { pool, home, withLock } = options;
  if (options.remote?.startsWith('-')) {
    throw new SettingError("SYND_SITE_REMOTE starts with a dash. Give a git repository's URL or path.");
  }
  const dir = resolve(options.dir || join(home, 'site'));
  const place: Place = {
    dir,
    owners: dir !== resolve(home, 'site'),
    remote: options.remote ? absoluteRemote(options.remote, process.cwd()) : undefined,
    builtInRemote: resolve(home, 'site.git'),
  };
  await migrate(pool, SITE_MIGRATIONS);
  await checkPlace(place, await loadTarget(pool));
  const site = await siteInfo(options, dir);
  const theme = loadTheme();
  const publisher: Publisher = {
    pool,
    place,
    cache: new Map(),
    listPosts: () => options.listPosts(),
    filesOf: (posts) => siteFiles(theme, site, posts, options.readMedia),
  };

  const shared = (mode: Mode): ((signal: AbortSignal) => Promise<Outcome>) =>
    shareRuns(async (signal, begin) => {
      try {
        return await withLock('site', (lost) => {
          begin();
          return publish(publisher, mode, AbortSignal.any([signal, lost]));
        });
      } catch (error) {
        throw asStepError(error);
      }
    });
  const build = shared('build');
  const push = shared('push');
  return {
    dir,
    build: async (signal) => ({ changed: (await build(signal)).changed }),
    push: async (signal) => ({ commit: (await push(signal)).commit }),
    rebuild: shared('rebuild'),
    preview: (post, mediaUrl) => previewPage(theme, site, post, mediaUrl),
  };
}

async function siteInfo({ baseUrl, title, author, labels }: SiteOptions, dir: string): Promise<SiteInfo> {
  const git = gitIn(existsSync(join(dir, '.git')) ? dir : '/');
  const name = author || (await ask(git, ['config', '--get', 'user.name'])) || '';
  return { url: `${baseUrl.replace(/\/+$/, '')}/`, title: title || name || 'Posts', author: name, labels };
}

function asStepError(error: unknown): StepError {
  if (error instanceof StepError) return error;
  const permanent = error instanceof SettingError;
  return new StepError(`Could not update the site: ${redact(messageOf(error))}`, {
    permanent,
    nextStep: permanent
      ? 'Correct the setting and restart synd.'
      : "Check that Postgres is running, and that the site's folder is writable and has free space.",
  });
}
