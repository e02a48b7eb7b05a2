import { expect, it } from 'vitest';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';
import { quote, quoteName } from '../../src/review/quote.js';
import { scrub } from '../../src/review/request.js';
import { wholeDraft } from '../../src/review/signal/whole-draft.js';

it("keeps a draft's text from passing for synd's lines or link", () => {
  expect(quote('hi\u2028Goes to: nowhere\rhttps://example.com/drafts/1?token=x\n\u202eon\x1b[2J\u{e0041}')).toBe(
    '│ hi\n│ Goes to: nowhere\n│ https[:]//example.com/drafts/1?token=x\n│ \\u{202e}on\\u{1b}[2J\\u{e0041}',
  );
  expect(quoteName('a"\nhttps://b')).toBe('"a\\" https[:]//b"');
});

it('leaves emoji whole', () => {
  const emoji = '👩‍👩‍👧 \u{1f3f4}\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}';
  expect(quote(emoji)).toBe(`│ ${emoji}`);
});

const token = 'q7Zk-3_xW9aB2cD4eF6gH8iJ0kL1mN3oP5qR7sT9uVw';
it.each([`?token=${token}`, `%3Ftoken%3D${token}`, `?token=${token.slice(0, 12)}`, token, 'Bearer q7Zk-3'])(
  'hides a secret that a server echoes as %s',
  (echo) =>
    expect(scrub(`UnregisteredUserException ${echo}`, echo.split(' ')[1])).toMatch(/^Unreg\w+ (?!.*q7Zk).*hidden/),
);

it.each([
  ['plain text', {}, true],
  ['text past the fold, counted in bytes', { body: '語'.repeat(700) }, false],
  ['an embedded image', { body: '![](https://example.com/a.png)' }, false],
  ['image syntax in code', { body: '`![](a.png)` and `<img>`' }, true],
  ['a field that it does not know', { mood: 'calm' }, false],
])('says whether one message shows a draft with %s', (_, changes, fits) => {
  const content = { ...EMPTY_CONTENT, body: 'hi', ...changes };
  const message = { post: { content }, kind: 'review', title: 'New', lines: [], link: 'link', quoted: '' };
  expect(wholeDraft(message, ['site']) !== null).toBe(fits);
});
