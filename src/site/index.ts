// The owner's site, as the rest of synd sees it: build, push, rebuild and preview. pages/ makes the files, and git/
// puts them on the remote. They meet only in the `FileSource` of git/file-source.ts.

import { messageOf, SettingError, StepError } from '../base/errors.js';
import { migrate } from '../events/migrate.js';
import type { Media } from '../media/image.js';
import type { SitePost } from '../posts/model/site-post.js';
import { feedbackMigrations } from '../posts/store/accepted-replies.js';
import { checkoutSettings, openRepository, type RepositoryOptions } from './git/index.js';
import type { PushedSite } from './git/publish.js';
import { redact } from './git/remote-url.js';
import { SITE_MIGRATIONS } from './migrations.js';
import { type PageParts, pageFiles } from './pages/index.js';
import { countEntries } from './pages/lists/stored-entries.js';
import { ThemeError } from './pages/render/index.js';
import { type ConfiguredTheme, openThemes, type ThemeOptions } from './pages/theme-settings.js';

export interface SiteOptions extends ThemeOptions, RepositoryOptions, Pick<PageParts, 'source' | 'readMedia'> {
  /** The standalone pages, for previews until the first build. */
  readonly pages?: readonly SitePost[];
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
  preview(post: SitePost, mediaUrl: (image: Media) => string): Promise<string>;
}

export async function openSite(options: SiteOptions): Promise<Site> {
  const { pool, source, readMedia } = options;
  const { dir } = checkoutSettings(options);
  await migrate(pool, SITE_MIGRATIONS);
  await migrate(pool, feedbackMigrations);
  const themes = await openThemes(options, dir);
  let pages = options.pages ?? [];
  const theme = (current: readonly SitePost[]): ConfiguredTheme => {
    pages = current;
    return themes.own(pages);
  };
  const repository = await openRepository(options, pageFiles({ source, theme, readMedia }));
  const fail = (error: unknown): never => {
    throw asStepError(error);
  };

  return {
    dir,
    build: async (signal) => ({ changed: (await repository.build(signal).catch(fail)).changed }),
    push: (signal) => repository.push(signal).catch(fail),
    async rebuild(signal, asked) {
      const pushed = await repository[asked?.takeOver ? 'takeOver' : 'rebuild'](signal).catch(fail);
      return { ...pushed, posts: await countEntries(pool) };
    },
    fingerprint: () => themes.own([]).fingerprint,
    async preview(post, mediaUrl) {
      try {
        return await themes.own(pages).renderer.preview(post, mediaUrl);
      } catch (error) {
        if (!(error instanceof ThemeError)) throw error;
        return themes.builtIn(pages).renderer.preview(post, mediaUrl);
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
