import { readFileSync } from 'node:fs';
import { type Content, EMPTY_CONTENT } from '../../../posts/model/content.js';
import type { SitePost } from '../../../posts/model/site-post.js';

const DAY_MS = 86_400_000;
const PHOTO = {
  hash: 'sample',
  type: 'image/png',
  width: 1200,
  height: 800,
  alt: 'A grey stand-in for a photo',
} as const;

/** One of each thing that a theme must show, and enough notes for a second page. */
export function samplePosts(): SitePost[] {
  const article = readFileSync(new URL('../../../../assets/sample-article.md', import.meta.url), 'utf8');
  const contents: Record<string, Partial<Content>> = {
    'posts/an-article/': {
      kind: 'long',
      title: 'A sample article',
      abstract: 'Every kind of Markdown, to style.',
      body: article,
      tags: ['samples', 'writing'],
    },
    'posts/a-note/': { body: 'A sample note, with *emphasis* and a [link](https://example.com).', tags: ['samples'] },
    'posts/a-photo/': { kind: 'image', body: 'A sample photo and its caption.', images: [PHOTO] },
    'posts/a-warning/': { body: 'This text is folded away.', contentWarning: 'a sample warning' },
    'about/': { kind: 'long', standalone: true, title: 'About', body: 'A sample standalone page.' },
  };
  for (let number = 40; number > 0; number--) contents[`posts/note-${number}/`] = { body: `Sample note ${number}.` };
  return Object.entries(contents).map(([path, content], index) => ({
    id: `sample-${index}`,
    path,
    content: { ...EMPTY_CONTENT, ...content },
    publishedAt: new Date(Date.UTC(2026, 2, 14, 12) - index * 3 * DAY_MS).toISOString(),
    updatedAt: null,
    copies: content.standalone ? [] : [{ platform: 'mastodon', url: 'https://example.com/a-copy' }],
  }));
}
