import { join, resolve } from 'node:path';
import type { Pool } from 'pg';
import { messageOf, SettingError, StepError } from '../base/errors.js';
import type { WithLock } from '../base/lock.js';
import { shareRuns } from '../base/shared-runs.js';
import { migrate } from '../events/migrate.js';
import type { Media, ReadMedia } from '../media/image.js';
import type { SitePost } from '../posts/model/site-post.js';
import { feedbackMigrations } from '../posts/store/accepted-replies.js';
import type { SiteSource } from '../posts/store/site-source.js';
import { type CheckoutSettings, checkCheckoutFolder } from './git/checkout/open.js';
import { type Mode, type Publisher, type PushedSite, publish } from './git/publish.js';
import { absoluteRemote, redact } from './git/remote-url.js';
import { loadPushTarget, SITE_MIGRATIONS } from './git/stored-state.js';
import { countEntries } from './pages/lists/stored-entries.js';
import { ThemeError } from './pages/render/index.js';
import { openThemes, type ThemeOptions } from './pages/theme-settings.js';

export interface SiteOptions extends ThemeOptions {
  readonly pool: Pool;
  /** Holds the default checkout, `site`, the default remote, `site.git`, and the deploy command's folder, `deploy`. */
  readonly home: string;
  readonly dir?: string;
  readonly remote?: string;
  readonly branch?: string;
  readonly deployCommand?: string;
  readonly deployTimeoutMs?: number;
  /** Called only under the lock, before each build. */
  source(): Promise<SiteSource>;
  /** The standalone pages, for previews until the first build. */
  readonly pages?: readonly SitePost[];
  readonly readMedia: ReadMedia;
  readonly withLock: WithLock;
}

export interface Site {
  readonly dir: string;
  /** Renders and commits what has changed. */
  build(signal: AbortSignal): Promise<{ changed: number }>;
  /** Resolves once the remote holds the posts as they stood at some moment after the call, and they are deployed. Needs no `build`. */
  push(signal: AbortSignal): Promise<PushedSite>;
  /** Renders every file afresh, then pushes and deploys. With `takeOver`, the owner's files may be replaced. */
  rebuild(signal: AbortSignal, options?: { takeOver?: boolean }): Promise<PushedSite & { posts: number }>;
  /** Of the settings, the theme and synd's version. Throws when the theme is broken. */
  fingerprint(): string;
  /** The post's page as one document, with its CSS inlined. In the built-in theme while the owner's is broken. */
  preview(post: SitePost, mediaUrl: (image: Media) => string): string;
}

const DEPLOY_TIMEOUT_MS = 10 * 60_000;

export async function openSite(options: SiteOptions): Promise<Site> {
  const {
    pool,
    home,
    withLock,
    readMedia,
    deployCommand: command,
    deployTimeoutMs: timeoutMs = DEPLOY_TIMEOUT_MS,
  } = options;
  if (options.remote?.startsWith('-')) {
    throw new SettingError("SYND_SITE_REMOTE starts with a dash. Give a git repository's URL or path.");
  }
  const dir = resolve(options.dir || join(home, 'site'));
  const place: CheckoutSettings = {
    dir,
    owners: dir !== resolve(home, 'site'),
    remote: options.remote ? absoluteRemote(options.remote, process.cwd()) : undefined,
    branch: options.branch,
    builtInRemote: resolve(home, 'site.git'),
  };
  const deploy = command ? { command, timeoutMs, dir: resolve(home, 'deploy') } : undefined;
  // Deploying clears that folder of all but the site.
  if (deploy && [dir, place.remote, options.themeDir].some((path) => `${path}/`.startsWith(`${deploy.dir}/`))) {
    throw new SettingError(
      `SYND_DEPLOY_COMMAND needs ${deploy.dir} to itself. Move the checkout, remote or theme that is there.`,
    );
  }
  await migrate(pool, SITE_MIGRATIONS);
  await migrate(pool, feedbackMigrations);
  await checkCheckoutFolder(place, await loadPushTarget(pool));
  const looks = await openThemes(options, dir);
  let pages = options.pages ?? [];
  const publisher: Publisher = {
    pool,
    place,
    deploy,
    source: () => options.source(),
    printer(current) {
      pages = current;
      return { ...looks.own(pages), readMedia };
    },
  };

  const shared = (mode: Mode): ((signal: AbortSignal) => Promise<PushedSite>) =>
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
  const [rebuild, takeOver] = [shared('rebuild'), shared('take-over')];
  return {
    dir,
    build: async (signal) => ({ changed: (await build(signal)).changed }),
    push: shared('push'),
    async rebuild(signal, asked) {
      const outcome = await (asked?.takeOver ? takeOver : rebuild)(signal);
      return { ...outcome, posts: await countEntries(pool) };
    },
    fingerprint: () => looks.own([]).fingerprint,
    preview(post, mediaUrl) {
      try {
        return looks.own(pages).renderer.preview(post, mediaUrl);
      } catch (error) {
        if (!(error instanceof ThemeError)) throw error;
        return looks.builtIn(pages).renderer.preview(post, mediaUrl);
      }
    },
  };
}

function asStepError(error: unknown): StepError {
  if (error instanceof StepError) return error;
  if (error instanceof ThemeError) {
    return new StepError(`The theme is broken, so nothing was pushed. ${error.file}:${error.line}: ${error.reason}`, {
      permanent: true,
      nextStep: 'Correct that file, or delete it to use the built-in one. Then run `synd rebuild`.',
    });
  }
  const permanent = error instanceof SettingError;
  return new StepError(`Could not update the site: ${redact(messageOf(error))}`, {
    permanent,
    nextStep: permanent
      ? 'Correct the setting and restart synd.'
      : "Check that Postgres is running, and that the site's folder is writable and has free space.",
  });
}
