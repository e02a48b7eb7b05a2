import { expect, it } from 'vitest';
import { clip } from '../../src/archive/sources/fields.js';
import { abstractText } from '../../src/markdown/abstract.js';
import { escapeHtml } from '../../src/markdown/html/entities.js';
import { mastodon } from '../../src/platforms/mastodon/index.js';
import { draftContent, withFileRead } from '../../src/posts/rules/draft.js';
import { post } from '../site/fixture.js';
import { rendererFor } from '../site/pages/render/sample.js';

const copyOf = (content) => mastodon.compose(content, null, mastodon.defaultRules, 'https://example.com')[0].text;

it.each([
  ['On *Moby-Dick* &amp; <em>more</em>', 'On Moby-Dick & more'],
  ['`__init__` and \\*stars\\*', '__init__ and *stars*'],
  ['`@media`, [@ann](https://ann.example) and @bob@social.test', '@media, @ann and @bob@social.test', 2],
  ['10<sup>3</sup> ~~old~~ seats <!-- private -->', '10³ ~~old~~ seats'],
  ['Why <script> and `<div>` differ', 'Why <script> and <div> differ'],
  ['*See* https://example.com/a_b_c', 'See https://example.com/a_b_c'],
])('shows the abstract %j alike on the page and in a copy, by either route', async (abstract, text, guarded = 0) => {
  const data = Buffer.from(`---\ntitle: T\nsummary: ${JSON.stringify(abstract)}\n---\nText`).toString('base64');
  for (const given of [{ title: 'T', body: 'Text', abstract }, { file: { data } }]) {
    const content = draftContent(null, withFileRead({ kind: 'long', ...given }));
    const pieces = copyOf(content).split('\u2060');
    expect([pieces.join(''), pieces.length - 1]).toEqual([text, guarded]);
    const renderer = rendererFor({});
    expect(await renderer.preview(post('p', content), () => '')).toContain(`dir="auto">${escapeHtml(text)}</p>`);
    expect(JSON.parse((await renderer.feeds([post('p', content)]))['feed.json']).items[0].summary).toBe(text);
  }
});

it.each(['__init__ & 2*3*4 <b> at https://example.com/a', 'Tea & snake_case'])('keeps the plain summary %j', (text) => {
  expect(abstractText(clip('abstract', text, []))).toBe(text);
});
