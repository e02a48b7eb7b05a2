import type { Queryable } from '../../events/transaction.js';
import type { Content } from '../../posts/model/content.js';
import type { Layout } from '../../posts/store/placement.js';
import { contentView } from '../../posts/store/reading.js';
import { limitWarnings } from './front-matter.js';
import { bodyMarkdown } from './markdown/body.js';
import { tagWarnings } from './markdown/tags.js';
import { pageTree } from './page-tree.js';
import { type ContentSettings, type Generator, PRESETS } from './presets.js';
import { isAnotherPostsFile } from './stored-files.js';
import { locate, templateValues } from './templates.js';

export function pageWarnings(content: Content, generator: Generator): string[] {
  const tree = pageTree(content, ({ hash }) => `/${hash}`);
  const { warnings } = bodyMarkdown(tree, { generator, url: 'https://example.com/' });
  return [...warnings, ...tagWarnings(content.tags, generator)];
}

const readWarnings = contentView('site/content/layout.js', pageWarnings);

export function contentLayout(db: Queryable, settings: ContentSettings, timeZone: string): Layout {
  const { generator } = settings;
  return {
    generator,
    label: PRESETS[generator].label,
    forcesAddress: generator !== 'astro',
    locate: (slug, time, standalone) => locate(settings, templateValues(slug, time, timeZone), standalone),
    isTaken: (file, postId) => isAnotherPostsFile(db, file, postId),
    warnings: async (content) => [...(await readWarnings(content, generator)), ...limitWarnings(content, settings)],
  };
}
