import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EMPTY_CONTENT } from '../../../src/posts/model/content.js';
import { frontMatterOf, limitWarnings } from '../../../src/site/content/front-matter.js';
import { frontMatterTags } from '../../../src/site/content/markdown/tags.js';
import { changesIn } from '../../../src/site/content/read-edited-file.js';
import { tagsOnBranch } from '../../../src/site/content/site-tags.js';
import { gitIn } from '../../../src/site/git/command/run-git.js';
import { commitFiles, git } from '../../support/git.js';

test('a tag is spelled as the files on the branch spell it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'synd-tags-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  git(folder, 'init');
  commitFiles(folder, {
    'a.md': '---\ntags: [CSS, "Node.js"]\n---\n- Birds\n',
    'b.md': '---\r\ntags:\r\n- second tag\r\n- Café\r\ntitle: B\r\n---\r\n',
    'c.njk': '---\ntags: C++\n---\ntags: [unclosed\n',
    'd.md': '---\ntags: *elsewhere\n---\n',
  });
  const known = await tagsOnBranch({ git: gitIn(folder), tip: 'HEAD' });
  const spelled = frontMatterTags(['css', 'node.js', 'Second-Tag', 'cafe', 'C++', 'birds'], 'eleventy', known);
  expect(spelled).toEqual(['CSS', 'Node.js', 'second tag', 'Café', 'C++', 'birds']);
  expect(frontMatterTags(['C++'], 'eleventy', ['C++'])).toEqual(['C++']);
});

test('a placeholder with a limit cuts the text, warns, and is no edit by hand', () => {
  const title = 'A title that is far longer than the schema allows';
  const content = { ...EMPTY_CONTENT, kind: 'long', title, body: 'Words' };
  const settings = { generator: 'astro', frontMatter: { title: '{title:20}', description: '{description:20}' } };
  const post = { id: 'id', path: 'a/', content, publishedAt: '2025-01-01T12:00:00Z' };
  const keys = frontMatterOf(post, 'a', { title, description: 'x'.repeat(21), image: '' }, settings, 'UTC');
  expect(keys).toMatchObject({ title: 'A title that is far…', description: `${'x'.repeat(19)}…` });
  expect(limitWarnings(content, settings)).toEqual([expect.stringContaining('20 characters for title')]);
  expect(changesIn(content, 'a.md', `---\ntitle: ${keys.title}\n---\nOther words\n`).title).toBe(title);
});
