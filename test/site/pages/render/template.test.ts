import { expect, it } from 'vitest';
import { htmlOf } from '../../../../src/markdown/html/render.js';
import { readText } from '../../../../src/markdown/read.js';
import { compile } from '../../../../src/site/pages/render/template.js';

it('gives a template the names of each call, and no others', () => {
  const template = compile('a.ejs', "<%= typeof extra === 'undefined' ? name : extra %>");
  expect([{ name: '<a>' }, { name: 'a', extra: 'b' }, { name: 'c' }].map(template)).toEqual(['&lt;a&gt;', 'b', 'c']);
});

it('lets a template declare a name that it was given', () => {
  expect(compile('a.ejs', "<% const post = 'own' %><%= post %> <%= locals.post %>")({ post: 'given' })).toBe(
    'own given',
  );
});

it.each(['class', 'data-id', 'a,b'])('takes the name %s, which no variable can have', (name) => {
  expect(compile('a.ejs', '<%= locals[name] %>')({ name, [name]: 'value' })).toBe('value');
});

it.each(['https://example.com/a', 'mailto:me@example.com', 'ftp://example.com/a'])(
  'links the bare address %s',
  (address) => {
    expect(htmlOf(readText(`See ${address} now`, { breaks: false }).tree, { url: 'https://site.test/' })).toContain(
      `href="${address}"`,
    );
  },
);
