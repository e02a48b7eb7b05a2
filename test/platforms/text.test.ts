import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { syntax } from '../../src/platforms/mastodon/syntax.js';
import { countGraphemes, detectSpans, fitParts, markdownSpans, textOf } from '../../src/platforms/shared-text/index.js';
import { type Content, EMPTY_CONTENT } from '../../src/posts/model/content.js';

const LINK = 'https://a.example/p/';

function parts(more: Partial<Content>, limit = 50, link: string | null = LINK) {
  const style = {
    syntax: { find: syntax.find },
    maxImages: 4,
    excess: (text) => countGraphemes(text) - limit,
    writeLink: (span) => [span],
    fits: (text) => countGraphemes(text) <= limit,
  };
  return fitParts({ ...EMPTY_CONTENT, ...more }, 'here', link, style).map(({ spans }) => textOf(spans));
}

function fit(...given: Parameters<typeof parts>) {
  const found = parts(...given);
  expect(found).toHaveLength(1);
  return found[0];
}

describe('Markdown as plain text', () => {
  it.each([
    ['# Title\n\n**bold** and _slanted_\nnext line', 'Title\n\nbold and slanted\nnext line'],
    ['one<br>two <b>bold</b> &amp; more', 'one\ntwo bold & more'],
    ['<div>a &lt; b<script>alert(1)</script><!-- c --></div>', 'a < b'],
    ['A Vec<String> and 1 < 2', 'A Vec<String> and 1 < 2'],
    ['List:\n\n- a\n  - b\n- c\n\n3. d\n4. e\n\nEnd', 'List:\n\n• a\n  • b\n• c\n\n3. d\n4. e\n\nEnd'],
    ['> wise\n\nso ~~bad~~ good', '> wise\n\nso ~~bad~~ good'],
    ['```\nif x:\n  y\n```\nuse `a` now', 'if x:\n  y\n\nuse a now'],
    ['|a|b|\n|-|-|\n|1|2|', 'a | b\n1 | 2'],
    ['see ![a cat](cat.png) https://example.com/_a_/b.', 'see [a cat] https://example.com/_a_/b.'],
  ])('%j', (source, text) => {
    expect(textOf(markdownSpans(source))).toBe(text);
  });

  it('case 10: keeps the line breaks of HTML', () => {
    expect(textOf(markdownSpans('<p>one<br>two</p><p>three</p>'))).toBe('one\ntwo\n\nthree');
  });

  it('finds what is live, and nothing else', () => {
    const source = '#tea #1 C# `#no @no` notes.md a@b.com @ann@b.social [up](../q/) <a href="https://b.example">b</a>';
    expect(detectSpans(markdownSpans(source, LINK), syntax).filter(({ kind }) => kind !== 'text')).toEqual([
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
    const text = fc.array(
      fc.constantFrom(
        'a',
        'Some words, слова, 言葉と 말',
        '\u11a8',
        '🇳',
        '🇴',
        '👩',
        '\u200d',
        '\u0301',
        '🏽',
        '\r',
        '\n',
      ),
      {
        minLength: 400,
      },
    );
    const agrees = (pieces: string[]) =>
      countGraphemes(pieces.join('')) === [...new Intl.Segmenter().segment(pieces.join(''))].length;
    expect(fc.check(fc.property(text, agrees), { seed: 7 }).counterexample).toBeNull();
  });
});

describe('own wording', () => {
  it('replaces the text on its network only, with no tags added', () => {
    expect(fit({ body: 'a', tags: ['tea'], wording: { here: '**b**', there: 'c' } })).toBe('b');
    expect(fit({ body: 'a', wording: { there: 'c' } })).toBe('a');
  });

  it('is never cut', () => {
    const here = 'word '.repeat(400).trim();
    expect(fit({ wording: { here } })).toBe(here);
    expect(parts({ wording: { here }, thread: true }).join(' ')).toBe(here);
  });

  it("gets an article's link once", () => {
    expect(fit({ kind: 'long', wording: { here: 'New' } })).toBe(`New\n\n${LINK}`);
    expect(fit({ kind: 'long', wording: { here: `At ${LINK}#top now` } })).toBe(`At ${LINK}#top now`);
    expect(parts({ kind: 'long', thread: true, wording: { here: 'One thing is new. Another is too.' } })).toEqual([
      `One thing is new.\n\n${LINK}`,
      'Another is too.',
    ]);
  });
});

describe('a thread', () => {
  const split = (body: string, limit: number, more = {}) => parts({ body, thread: true, ...more }, limit);

  it.each([
    ['One is here. Two is here. Three.', 25, ['One is here. Two is here.', 'Three.']],
    ['One is here.\n\nTwo. Three is here.', 25, ['One is here.', 'Two. Three is here.']],
    ['We met. Then Dr. Lee came in.', 25, ['We met.', 'Then Dr. Lee came in.']],
    ['one two three four', 9, ['one two', 'three', 'four']],
    ['今日は晴れ。明日は雨です。', 9, ['今日は晴れ。', '明日は雨です。']],
    ['यह एक है। वह दो है।', 9, ['यह एक है।', 'वह दो है।']],
    ['🇳🇴🇳🇴🇳🇴', 2, ['🇳🇴🇳🇴', '🇳🇴']],
    ['See [One. Two](https://b.example) @ann@b.example', 14, ['See One. Two', '@ann@b.example']],
    ['Short.', 25, ['Short.']],
  ])('splits %j', (body, limit, wanted) => {
    expect(split(body, limit)).toEqual(wanted);
  });

  it('ends with the tags that no part has', () => {
    expect(split('I like #tea a lot. And jam.', 20, { tags: ['tea', 'jam'] })).toEqual([
      'I like #tea a lot.',
      'And jam.\n\n#jam',
    ]);
  });

  it('is cut at 25 parts, and links back', () => {
    const found = split('A sentence of some length. '.repeat(40_000), 50);
    expect([found.length, found.at(-1)]).toEqual([25, `A sentence of some length…\n\n${LINK}`]);
  });

  it('loses nothing', () => {
    const piece = fc.constantFrom(
      'word',
      ' ',
      '. ',
      'Next',
      '\n',
      '\n\n',
      '。',
      '天気',
      '👩‍🔬',
      ' @a.test ',
      ` ${LINK} `,
    );
    const squeezed = (text: string) => text.replace(/\s/g, '');
    const keepsAll = (pieces: string[]) => {
      const body = `a${pieces.join('')}`;
      const found = split(body, 60);
      expect(squeezed(found.join(''))).toBe(squeezed(textOf(markdownSpans(body))));
      for (const text of found) expect(text && text === text.trim() && countGraphemes(text) <= 60).toBe(true);
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 80, size: 'max' }), keepsAll), { seed: 7 });
  });
});
