import { expect, test } from 'vitest';
import { readText } from '../../../src/markdown/read.js';
import { EMPTY_CONTENT } from '../../../src/posts/model/content.js';
import { pageWarnings } from '../../../src/site/content/layout.js';
import { bodyMarkdown } from '../../../src/site/content/markdown/body.js';
import { frontMatterText } from '../../../src/site/content/markdown/front-matter.js';
import { GENERATORS } from '../../../src/site/content/presets.js';
import { HARD_POSTS } from '../../support/generators/hard-posts.js';

const written = (body, generator) =>
  bodyMarkdown(readText(body, { breaks: false }).tree, { generator, url: 'https://example.com/a/' }).markdown;

test.each(GENERATORS)('an ordinary article and title are written for %s as a person would write them', (generator) => {
  const body = `## Why it's so (mostly)

Some _light_, **bold** and \`code\`, a [link](https://example.com/b) & <https://example.com/c>.

- one
  - two

1. first

> Said

\`\`\`js
if (a < b) c();
\`\`\`

| a | b |
| :-- | --: |
| 1 | 2 |
`;
  expect(written(body, generator)).toBe(body);
  const title = `Tom & Jerry's "best" bits (1 < 2)`;
  expect(frontMatterText(title, generator)).toBe(title);
});

test('a file for Jekyll holds no Liquid at all, so it needs nothing that Jekyll 3 lacks', () => {
  for (const { body = '' } of Object.values(HARD_POSTS)) expect(written(body, 'jekyll')).not.toMatch(/\{[{%]/);
});

test.each([
  ['hugo', { body: '`{{< half`' }, 'invisible character'],
  ['hugo', { body: 'H<sub>2</sub>O' }, '<sub> will show as plain text'],
  ['hugo', { body: 'It ends', contentWarning: 'Spoiler' }, 'what a content warning'],
  ['jekyll', { body: '$$x^2$$' }, 'TeX source'],
  ['astro', { body: 'Use --force' }, 'into a dash'],
  ['astro', { tags: ['a/b'] }, 'as "a-b"'],
  ['eleventy', { tags: ['日本語'] }, 'will not have it'],
])('%s: %j gets a warning', (generator, content, words) => {
  expect(pageWarnings({ ...EMPTY_CONTENT, ...content }, generator)).toEqual([expect.stringContaining(words)]);
});
