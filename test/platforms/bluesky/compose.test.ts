import { describe, expect, it } from 'vitest';
import { bluesky } from '../../../src/platforms/bluesky/index.js';
import { recordKey } from '../../../src/platforms/bluesky/record-key.js';
import { content, LINK, partOf } from './harness.js';

describe('a Bluesky copy', () => {
  it('case 7: counts a link as it is shortened', () => {
    const url = 'https://example.com/2026/12/a-long-slug';
    expect(partOf(`${'a'.repeat(272)} ${url}`)).toMatchObject({
      text: `${'a'.repeat(272)} example.com/2026/12/a-lo...`,
      count: 300,
      marks: [{ value: url, byteStart: 273, byteEnd: 300 }],
    });
    expect(partOf(`${'a'.repeat(273)} ${url}`).marks.map(({ value }) => value)).toEqual([LINK]);
  });

  it('case 8: sends the shortened text that it counted', () => {
    expect(partOf(`see https://example.com/${'x'.repeat(400)}`).text).toBe('see example.com/xxxxxxxxxxxx...');
  });

  it('case 12: places links by bytes', () => {
    expect(partOf('🌱 https://example.com').marks).toEqual([
      { kind: 'link', value: 'https://example.com', byteStart: 5, byteEnd: 16 },
    ]);
  });

  it('case 13: keeps the target of every labelled link', () => {
    expect(partOf('[tea](https://example.com/t) or [jam](https://example.com/j)')).toMatchObject({
      text: 'tea or jam',
      marks: [
        { value: 'https://example.com/t', byteStart: 0, byteEnd: 3 },
        { value: 'https://example.com/j', byteStart: 7, byteEnd: 10 },
      ],
    });
  });

  it('case 11: adds the tags that the text lacks', () => {
    expect(partOf('Hi #tea', { tags: ['tea', 'slow-web'] })).toMatchObject({
      text: 'Hi #tea\n\n#slowweb',
      count: 17,
      marks: [{ value: 'tea' }, { value: 'slowweb' }],
    });
  });

  it('links a bare domain as it was typed, but no file name', () => {
    const text = 'Example.com, (bbc.co.uk/news) docs.rs/serde notes.md a.txt ASP.NET end.It a@b.com a.b@c.com 1.5';
    const part = partOf(`${text} \`x.com\``);
    expect(part.text).toBe(`${text} x.com`);
    expect(part.marks.map(({ value }) => value)).toEqual([
      'https://Example.com',
      'https://bbc.co.uk/news',
      'https://docs.rs/serde',
    ]);
  });

  it('leads every part with the warning, and counts it', () => {
    const body = `${'a'.repeat(280)}. Then some more #tea`;
    expect(bluesky.compose(content(body, { thread: true, contentWarning: 'é\nx' }), LINK, {})).toMatchObject([
      { text: `CW: é x\n\n${'a'.repeat(280)}.`, count: 290 },
      { text: 'CW: é x\n\nThen some more #tea', marks: [{ byteStart: 25, byteEnd: 29 }] },
    ]);
  });

  it('shows why own wording cannot go', () => {
    expect(partOf('a', { wording: { bluesky: 'b'.repeat(301) } })).toMatchObject({ count: 301, limit: 300 });
    expect(partOf('a', { wording: { bluesky: '👨‍👩‍👧‍👦'.repeat(200) } }).problem).toContain('3000 bytes');
  });

  it('has the images on its first part, with alt text capped', () => {
    const images = [{ hash: 'a', type: 'image/png', width: 1, height: 1, alt: 'x'.repeat(2001) }] as const;
    const parts = bluesky.compose(content('word '.repeat(80), { thread: true, images }), LINK, {});
    expect(parts.map((part) => part.images.map(({ alt }) => alt))).toEqual([[`${'x'.repeat(1999)}…`], []]);
  });

  it('has no card when the page may not be linked to', () => {
    expect(partOf('a', { kind: 'long', title: 'T' }).card).toEqual({
      url: LINK,
      title: 'T',
      description: 'a',
      image: null,
    });
    expect(partOf('a', { kind: 'long', title: 'T' }, null)).not.toHaveProperty('card');
  });

  it('keeps within 3000 bytes too', () => {
    const { text } = partOf('👨‍👩‍👧‍👦'.repeat(200));
    expect(text).toBe(`${'👨‍👩‍👧‍👦'.repeat(118)}…\n\nexample.com/posts/spring/`);
  });

  it("takes no other network's mention for its own", () => {
    expect(partOf('@ann@example.social, @bob, ann@example.com and @Cy.example.com.').marks).toMatchObject([
      { kind: 'mention', value: 'cy.example.com' },
    ]);
  });
});

it('derives rising TIDs from the key', () => {
  const keys = [0, 1, 2].map((index) => recordKey(`1797700000000-${'ab'.repeat(16)}`, index));
  for (const key of keys) expect(key).toMatch(/^[2-7a-j][2-7a-z]{12}$/);
  expect([...new Set(keys)].sort()).toEqual(keys);
});

describe('Bluesky settings', () => {
  const login = { SYND_BLUESKY_HANDLE: '@me.example.com', SYND_BLUESKY_PASSWORD: 'secret' };

  it('are optional, and default to bsky.social', () => {
    expect(bluesky.loginFromSettings({ SYND_BLUESKY_HANDLE: '' })).toBeUndefined();
    expect(bluesky.loginFromSettings(login)).toMatchObject({
      handle: 'me.example.com',
      service: 'https://bsky.social',
    });
  });

  it.each([
    ['SYND_BLUESKY_HANDLE', 'me'],
    ['SYND_BLUESKY_PASSWORD', ''],
    ['SYND_BLUESKY_SERVICE', 'ftp://example.com'],
    ['SYND_BLUESKY_SERVICE', 'https://example.com/xrpc'],
  ])('name %s when it is "%s"', (name, value) => {
    expect(() => bluesky.loginFromSettings({ ...login, [name]: value })).toThrow(name);
  });
});
