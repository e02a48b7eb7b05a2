import { expect, it } from 'vitest';
import { approvedParts } from '../../src/platforms/delivery/approved-parts.js';
import { mastodon } from '../../src/platforms/mastodon/index.js';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';

const SITE = 'https://blog.example.com';
const network = {
  compose: async ({ content }) => mastodon.compose(content, `${SITE}/p/`, mastodon.defaultRules, SITE),
};
const FILL = 'word '.repeat(98);

async function textsOf(wording, body = 'Text', created = {}) {
  const content = { ...EMPTY_CONTENT, body, wording: { mastodon: wording } };
  const history = async () => [
    { type: 'post.created', data: created },
    { type: 'post.approved', data: {} },
    { type: 'post.revised', data: { findings: {} } },
  ];
  return (await approvedParts(network, { content, path: 'p/' }, history)).map(({ text }) => text);
}

it('sends wording at the limit as it is, with no link to an image that it leaves out', async () => {
  expect(await textsOf(`${FILL}and so on.`, '![](https://example.com/a.png)')).toEqual([`${FILL}and so on.`]);
});

it('sends wording that an earlier release counted at the limit as a thread', async () => {
  expect(await textsOf(`${FILL}use \`@media\``)).toEqual([`${FILL}use`, '@\u2060media']);
});

it('makes no thread of wording that this release has measured', async () => {
  expect(await textsOf(`${FILL}use \`@media\``, 'Text', { findings: {} })).toHaveLength(1);
});
