import { describe, expect, it } from 'vitest';
import { readMarkdownFile } from '../../src/markdown/markdown-file.js';
import { takeTitle } from '../../src/markdown/title.js';

const read = (content: string | Buffer) => readMarkdownFile(Buffer.from(content), 'a.md');

describe('decoding', () => {
  const text = '---\r\ntitle: Café\r\n---\r\none\rtwo 🙂\r\n';
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16LE without a mark', Buffer.from(text, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16()],
  ])('reads %s', (_, bytes) => {
    expect(read(bytes)).toEqual({ title: 'Café', body: 'one\ntwo 🙂' });
  });

  it.each(['89504e470d0a1a0a0000000d49484452', '00000000', '0102030405', '255044462d312e34'])(
    'refuses the binary file %s',
    (hex) => expect(() => read(Buffer.from(hex, 'hex'))).toThrow('a.md is a binary file'),
  );

  it('names the line that is not UTF-8', () => {
    const cyrillic = Buffer.from('one\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1');
    expect(() => read(cyrillic)).toThrow('a.md, line 2: the text is not valid UTF-8');
    expect(() => read(Buffer.concat([Buffer.from('café '), Buffer.from([0xe9])]))).toThrow('not valid UTF-8');
  });

  it('reads Windows-1252', () => {
    expect(read(Buffer.from('\x93café\x94 \x96 5 \x80\r\nGröße', 'latin1')).body).toBe('“café” – 5 €\nGröße');
  });

  it('reads an empty file, and keeps a leading indent', () => {
    expect(read('')).toEqual({ body: '' });
    expect(read('\n\n    code\n')).toEqual({ body: '    code' });
  });
});

describe('front matter', () => {
  it.each([
    ['Title: 1.10\nDESCRIPTION: Short\nTags: [a, 007]', { title: '1.10', abstract: 'Short', tags: ['a', '007'] }],
    ['summary: b\nabstract: a', { abstract: 'a' }],
    ['abstract:\nsummary: b\ntitle: ~', { abstract: 'b' }],
    ['tags: open source, web', { tags: ['open source', 'web'] }],
    ['tags: one two', { tags: ['one', 'two'] }],
    ['# note\ntags:\n  - a\n  -\n  - b', { tags: ['a', 'b'] }],
    ['title: |\n  Two\n  lines', { title: 'Two lines' }],
    ['Category: x\n\nTitle: Late', { title: 'Late', tags: ['x'] }],
    ['tags: [a]\ncategories: b c\ncategory: Day trips', { tags: ['a', 'b', 'c', 'Day trips'] }],
    ['layout: page\npermalink: /about/me/', { standalone: true, slug: 'me' }],
    ['weight: 3', {}],
  ])('reads %j', (yaml, fields) => {
    expect(read(`---\n${yaml}\n---\n\nText\n\n---\nMore\n`)).toEqual({ ...fields, body: 'Text\n\n---\nMore' });
  });

  it.each([
    '---\nJust a rule',
    '---\nBetween two rules\n---\nText',
    '---\n\nNote: this is prose\n\n---\nText',
    '---\nWarning: one: two [\n---',
    '---\n# Heading\n---\nText',
    '---\n- a\n- b\n---',
  ])('leaves %j as text', (body) => expect(read(body)).toEqual({ body }));

  it.each([
    ['---\ndate: x\ntitle: One: two\n---\nText', 3],
    ['\n---\ntitle: a\ntitle: b\n---', 4],
    ['---\ntitle: Never closed\n\nText', 1],
    ['---\ntitle: [a, b]\n---', 2],
    ['---\ntitle:a\n---', 2],
    ['---\ntitle: a\ntags: {a: b}\n---', 3],
    ['---\ntitle: *bold*\n---', 2],
  ])('refuses %j at line %i', (text, line) => {
    expect(() => read(text)).toThrow(`a.md, line ${line}: the front matter is broken`);
  });
});

it('reads TOML, and names the line that is broken', () => {
  const toml = '+++\nTitle = "Hi"\nthread = true\ndate = 2020-01-02\n[taxonomies]\ntags = ["a", 7]\n+++\nText';
  expect(read(toml)).toEqual({ title: 'Hi', thread: true, tags: ['a', '7'], body: 'Text' });
  expect(() => read('+++\na = 1\ntitle = Hi\n+++')).toThrow('a.md, line 3: the front matter is broken');
});

it("reads Obsidian's embedded images, but not in code", () => {
  expect(read('![[a b.png|300]] ![[c.jpg|Cat]] `![[d.png]]` ![[Note]]').body).toBe(
    '![](a%20b.png) ![Cat](c.jpg) `![[d.png]]` ![[Note]]',
  );
});

describe('takeTitle', () => {
  it.each([
    ['# Hello\n\nText', 'Hello'],
    ['\n# Hello #\r\nText', 'Hello'],
    ['Hello\n=====\nText', 'Hello'],
    ['# *C#* &amp; `a<b>` \\* [link](https://example.com)\nText', 'C# & a<b> * link'],
  ])('lifts the heading of %j', (body, title) => expect(takeTitle(body)).toEqual({ title, body: 'Text' }));

  it.each(['## Two', '#hashtag', 'Text\n\n# Late', '    # code', '#\nText', ''])('finds none in %j', (body) => {
    expect(takeTitle(body)).toBeNull();
  });
});
