import sharp from 'sharp';
import { expect, it } from 'vitest';
import { prepareImage } from '../../../src/media/prepare-image.js';
import { draftContent, withFileRead } from '../../../src/posts/rules/draft.js';
import { slugFor } from '../../../src/posts/rules/slug.js';

const file = (text: string) => ({ data: Buffer.from(text).toString('base64'), name: 'a.md' });

it.each([
  [{ body: '# Title\n\nText' }, { title: 'Title', body: 'Text' }],
  [
    { body: '# Part\n\nText', title: 'Own' },
    { title: 'Own', body: '# Part\n\nText' },
  ],
  [{ file: file('---\ntitle: Same\n---\n# Same\n\nText') }, { title: 'Same', body: 'Text' }],
  [
    { file: file('---\ntitle: A\ntags: [x]\n---\nText'), title: 'B' },
    { title: 'B', tags: ['x'] },
  ],
  [
    { body: '\n    code\r\nmore\n', title: ' Two\nlines ' },
    { title: 'Two lines', body: '    code\nmore' },
  ],
  [{ body: 'x', title: 't', tags: [' #Tea ', 'tea', ''] }, { tags: ['Tea'] }],
])('reads the article %j', (input, content) => {
  expect(draftContent(null, withFileRead({ kind: 'long', ...input }))).toMatchObject(content);
});

it.each([
  ['Hello, World!', 'hello-world'],
  ["Crème brûlée isn't hard", 'creme-brulee-isnt-hard'],
  ['Привет, мой мир', 'привет-мой-мир'],
  ['हिन्दी में', 'हिन्दी-में'],
  ['../../.git/config', 'git-config'],
  ['see [this](https://example.com/x) https://example.com/y', 'see-this'],
  ['🌱', 'note'],
  ['語'.repeat(100), '語'.repeat(26)],
])('makes a slug of %j', (body, slug) => {
  expect(slugFor(draftContent(null, { body }))).toBe(slug);
});

it('stores an image upright and without its location', async () => {
  const photo = await sharp({ create: { width: 60, height: 20, channels: 3, background: 'red' } })
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } })
    .jpeg()
    .toBuffer();
  expect((await sharp(photo).metadata()).exif).toBeDefined();
  const image = await prepareImage(photo, 'photo.jpg');
  expect(image).toMatchObject({ width: 20, height: 60, type: 'image/jpeg' });
  expect((await sharp(image.bytes).metadata()).exif).toBeUndefined();
});
