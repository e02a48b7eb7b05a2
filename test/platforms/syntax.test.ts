import { RichText } from '@atproto/api';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bluesky } from '../../src/platforms/bluesky/index.js';
import { mastodon } from '../../src/platforms/mastodon/index.js';
import { threads } from '../../src/platforms/threads/index.js';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';

const SITE = 'https://blog.example.com';
const copy = (platform, fields, rules = {}) =>
  platform.compose({ ...EMPTY_CONTENT, ...fields }, `${SITE}/p/`, { ...platform.defaultRules, ...rules }, SITE);
const partOf = (platform, body, fields = {}) => copy(platform, { body, ...fields })[0];
const shown = (text) => text.replaceAll('\u2060', '·');

describe('on Bluesky', () => {
  const ours = ({ marks }) => marks.map(({ value, byteStart, byteEnd }) => [value, byteStart, byteEnd]);
  function theirs(text) {
    const rich = new RichText({ text });
    rich.detectFacetsWithoutResolution();
    return (rich.facets ?? []).map(({ features: [{ uri, tag, did }], index }) => [
      uri ?? tag ?? did,
      index.byteStart,
      index.byteEnd,
    ]);
  }

  it("finds what Bluesky's own library finds, in many scripts", () => {
    const words = [
      'tea',
      'café',
      'чай',
      'τσάι',
      'شاي',
      'תה',
      'चाय',
      'தேநீர்',
      'ชา',
      'お茶',
      '茶',
      '차',
      'ሻይ',
      'می\u200cخواهم',
    ];
    const names = [
      ...words,
      '🐦',
      '🇳🇴',
      '❤️',
      '👩‍🔬',
      'a🐦b',
      '2026',
      '2026a',
      '१२',
      "it's",
      'a-b',
      'a_b',
      'a/b',
      'C++',
      'x'.repeat(64),
      'x'.repeat(65),
    ];
    const piece = fc.oneof(
      fc.tuple(
        fc.constantFrom('#', '＃', 'a#', '(#', ''),
        fc.constantFrom(...names),
        fc.constantFrom('', '.', '!?', '。', '،', '।', '…', ')', '”', '、次'),
      ),
      fc.tuple(
        fc.constantFrom('', '(', 'a'),
        fc.constantFrom(
          '$ACME',
          '$btc',
          '$TOOLONG',
          '$5',
          '@ann.bsky.social',
          '@a-b.example.com',
          '@ann',
          '@ann.nosuchending',
        ),
        fc.constantFrom('', '.', ',', ')', '!'),
      ),
      fc.tuple(
        fc.constantFrom('', '('),
        fc.constantFrom('example.com', 'bbc.co.uk/news', 'example.org?a=1'),
        fc.constantFrom('', '.', ')'),
      ),
    );
    const agrees = (pieces) => {
      const part = partOf(bluesky, `So ${pieces.map((each) => each.join('')).join(' ')}`);
      expect(ours(part)).toEqual(theirs(part.text));
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 4 }), agrees), { seed: 15, numRuns: 1500 });
  });

  it.each([
    ['`#define @ann.bsky.social $HOME example.com`', []],
    ['notes.md', []],
    ['@ann.dev@social.test', []],
    ['@ann.dev/package', []],
    ['@Ann.Example.COM', ['ann.example.com']],
    ['見て：https://example.com/tea。ぜひ', ['https://example.com/tea']],
    ['#tea[^1]\n\n[^1]: a', ['tea']],
  ])('differs on purpose for %j', (body, values) => {
    const part = partOf(bluesky, body);
    expect(part.marks.map(({ value }) => value)).toEqual(values);
    expect(ours(part)).not.toEqual(theirs(part.text));
  });
});

it.each([
  [bluesky, '#CPlusPlus #CSharp #DotNET #میخواهم #🐦 #slowweb', ['2026']],
  [mastodon, '#CPlusPlus #CSharp #DotNET #می\u200cخواهم #slowweb', ['🐦', '2026']],
])("writes a post's tags as the network takes them: %#", (platform, line, leftOut) => {
  const part = partOf(platform, 'Hi', { tags: ['C++', 'C#', '.NET', 'می\u200cخواهم', '🐦', 'slow-web', '2026'] });
  expect(part.text).toBe(`Hi\n\n${line}`);
  expect(part.warnings).toEqual([expect.stringContaining(`: ${leftOut.join(', ')}.`)]);
});

describe('on Mastodon', () => {
  it.each([
    ['@ann @bob@social.test, @cyさん #tea', '@ann @bob@social.test, @cyさん #tea'],
    ['[@ann](https://ann.example.com)', '@·ann (https://ann.example.com)'],
    ['`@types/node` `#include` @types/node @josé', '@·types/node #·include @·types/node @·josé'],
    ['![@ann](https://example.com/a.jpg)', `[@·ann]\n\n${SITE}/p/`],
    ['@ann`s`', '@·anns'],
    ['https://example.com/tea。ぜひ', 'https://example.com/tea 。ぜひ'],
    [
      '[茶](https://example.com/?q=1)です [茶](https://example.com/a)です',
      '茶 (https://example.com/?q=1) です 茶 (https://example.com/a)です',
    ],
    [
      'See https://example.com/a, (https://example.com/@ann).',
      'See https://example.com/a, (https://example.com/@ann).',
    ],
    ['<https://example.com/a,@ann>', 'https://example.com/a,%40ann'],
    ['[Y](https://example.com/Yahoo!)', 'Y (https://example.com/Yahoo%21)'],
  ])('writes %j', (body, text) => {
    expect(shown(partOf(mastodon, body).text)).toBe(text);
  });

  it('mentions nobody from a title, and says so', () => {
    const part = partOf(mastodon, 'a', { kind: 'long', title: 'Using @media' });
    expect(shown(part.text)).toBe(`Using @·media\n\n${SITE}/p/`);
    expect(part.warnings).toEqual([expect.stringContaining('@media')]);
  });

  it('mentions nobody else, wherever the text is cut or split', () => {
    const mention = /(?<![=/\p{L}\p{M}\p{Nd}_])@\w+(?:[.-]+\w+)*(?:@[\p{L}\d_]+(?:[.-]+[\p{L}\d_]+)*)?/gu;
    const piece = fc.constantFrom(
      ' @ann@social.test ',
      'あ@bob',
      'x'.repeat(19),
      'x@bob.c',
      ' `@bob` ',
      ' [@bob](/b) ',
      ' ',
      ' `a.@bob@cy.test` ',
    );
    const keeps = (pieces, maxCharacters, thread) => {
      for (const { text, count } of copy(mastodon, { body: `a${pieces.join('')}`, thread }, { maxCharacters })) {
        expect((text.match(mention) ?? []).filter((name) => name !== '@ann@social.test')).toEqual([]);
        expect(count).toBeLessThanOrEqual(maxCharacters);
      }
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 12 }), fc.integer({ min: 20, max: 60 }), fc.boolean(), keeps), {
      seed: 15,
      numRuns: 300,
    });
  });
});

describe('on Threads', () => {
  it("mentions nobody by code or by another network's name", () => {
    const { text } = partOf(threads, '@ann.lee `@media` @bob@social.test @cy.bsky.social');
    expect(shown(text)).toBe('@ann.lee @·media @·bob@social.test @·cy.bsky.social');
  });

  it.each([
    ['#🐦', '#🐦', undefined],
    ['We are #1!', 'We are #1!', 'tea'],
    ['`#include`', '＃include', 'tea'],
  ])('takes its topic from %j only if that is a tag', (body, text, topicTag) => {
    const part = partOf(threads, body, { tags: ['tea'] });
    expect([part.text, part.topicTag]).toEqual([text, topicTag]);
  });
});
