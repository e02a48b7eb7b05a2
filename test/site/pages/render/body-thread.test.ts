import { expect, it } from 'vitest';
import { renderBody } from '../../../../src/site/pages/render/body.js';
import { startBodyThread } from '../../../../src/site/pages/render/body-thread.js';
import { picturesUnder } from '../../../../src/site/pages/render/media.js';
import { post } from '../../fixture.js';

const SITE = 'https://example.com/blog/';
const attachments = [{ path: 'cat.png', hash: 'a'.repeat(64), type: 'image/png', width: 2000, height: 1000 }];
const posts = [
  post('note', { body: 'One\nTwo' }),
  post('été', { kind: 'long', body: '![Cat](cat.png) [up](../)', attachments }),
];

it('renders what the main thread would, and answers each batch in turn', async () => {
  const thread = startBodyThread(SITE);
  const batches = await Promise.all(posts.map((each) => thread.render([each])));
  await thread.close();
  expect(batches).toEqual(posts.map((each) => [renderBody(each, SITE, picturesUnder(SITE))]));
  expect(batches[1][0].html).toContain(`${SITE}media/`);
});

it('leaves the work to its caller once it has failed', async () => {
  const thread = startBodyThread(SITE);
  expect(await Promise.all([thread.render([post('broken', { body: null })]), thread.render(posts)])).toEqual([[], []]);
  expect(await thread.render(posts)).toEqual([]);
  await thread.close();
});
