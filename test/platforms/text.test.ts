import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { countGraphemes, fitContent, markdownSpans, textOf } from '../../src/platforms/text/index.js';
import type { Content } from '../../src/posts/content.js';

const LINK = 'https://a.example/p/';

function fit(more: Partial<Content>, limit = 50, link: string | null = LINK) {
  const content: Content = { kind: 'short', title: '', abstract: '', body: '', tags: [], images: [], ...more };
  return textOf(
    fitContent(content, link, { writeLink: (span) => [span], fits: (text) => countGraphemes(text) <= limit }),
  );
}

describe('Markdown as plain text', () => {
  it.each([
    ['# Title\n\n**bold** and _slanted_\nnext line', 'Title\n\nbold and slanted\nnext line'],
    ['<p>one<br>two</p><p>three</p>', 'one\ntwo\n\nthree'],
    ['one<br>\ntwo <b>bold</b> &amp; more', 'one\ntwo bold & more'],
    ['<div>a &lt; b<script>alert(1)</script><!-- c --></div>', 'a < b'],
    ['A Vec<String> and 1 < 2', 'A Vec<String> and 1 < 2'],
    ['List:\n\n- a\n  - b\n- c\n\n3. d\n4. e\n\nEnd', 'List:\n\n• a\n  • b\n• c\n\n3. d\n4. e\n\nEnd'],
    ['> wise\n\nso ~~bad~~ good', '> wise\n\nso ~~bad~~ good'],
    ['```\nif x:\n  y\n```\nuse `a` now', 'if x:\n  y\n\nuse a now'],
    ['|a|b|\n|-|-|\n|1|2|', 'a | b\n1 | 2'],
    ['see ![a cat](cat.png) https://example.com/_a_/b.', 'see a cat https://example.com/_a_/b.'],
  ])('%j', (source, text) => {
    expect(textOf(markdownSpans(source))).toBe(text);
  });

  it('finds what is live, and nothing else', () => {
    const source = '#tea #1 C# `#no @no` notes.md a@b.com @ann@b.social [up](../q/) <a href="https://b.example">b</a>';
    expect(markdownSpans(source, LINK).filter(({ kind }) => kind !== 'text')).toEqual([
      { kind: 'hashtag', text: '#tea' },
      { kind: 'mention', text: '@ann@b.social' },
      { kind: 'link', text: 'up', url: 'https://a.example/q/' },
      { kind: 'link', text: 'b', url: 'https://b.example' },
    ]);
  });
});

describe('fitting', () => {
  const body = 'The quick brown fox, jumping over the lazy dog, ran far away.';

  it('sends a note that fits whole, with no link', () => {
    expect(fit({ body }, body.length)).toBe(body);
  });

  it('cuts at a word and links back, if there is a link', () => {
    expect(fit({ body })).toBe(`The quick brown fox…\n\n${LINK}`);
    expect(fit({ body }, 32, null)).toBe('The quick brown fox, jumping…');
    expect(fit({ body: '今日は天気がいいです' }, 5, null)).toBe('今日は…');
  });

  it('never cuts a link or a mention', () => {
    expect(fit({ body: 'see [a b c d e f](https://b.example) now' }, 12, null)).toBe('see…');
    expect(fit({ body: 'hi @ann@b.example now' }, 12, null)).toBe('hi…');
  });

  it('sends an article as its abstract, or else its title, and its link', () => {
    expect(fit({ kind: 'long', title: '1. *T*', body })).toBe(`1. *T*\n\n${LINK}`);
    expect(fit({ kind: 'long', title: 'T', abstract: body })).toBe(`The quick brown fox…\n\n${LINK}`);
    expect(fit({ kind: 'long', title: 'T', abstract: 'A' }, 50, null)).toBe('A');
  });

  it('adds the tags that fit', () => {
    expect(fit({ body: 'Hi #Tea', tags: ['tea', 'far-too-long', '2026', 'jam'] }, 14)).toBe('Hi #Tea\n\n#jam');
  });

  it.each(['word ', 'a', '🇳🇴', '\u0301', '@a.', '#a ', '[', '<a ', 'https://b.example ', '- a\n'])(
    'handles a megabyte of %j',
    (unit) => {
      expect(countGraphemes(fit({ body: unit.repeat(1_000_000 / Buffer.byteLength(unit)) }, 300))).toBeLessThan(301);
    },
    120_000,
  );

  it('counts graphemes as one pass over the text does', () => {
    const text = fc.array(fc.constantFrom('a', '🇳', '🇴', '👩', '\u200d', '\u0301', '🏽', '\r', '\n'), {
      minLength: 400,
    });
    const agrees = (pieces: string[]) =>
      countGraphemes(pieces.join('')) === [...new Intl.Segmenter().segment(pieces.join(''))].length;
    expect(fc.check(fc.property(text, agrees), { seed: 7 }).counterexample).toBeNull();
  });
});
