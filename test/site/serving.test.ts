import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pageAnswers } from '../../src/site/check-page-is-live.js';
import { createLocalView } from '../../src/site/pages/local-server.js';
import { listen, post, signal, useSite } from './fixture.js';

const world = useSite();

it('serves the checkout, also under the base path, but nothing hidden', async () => {
  const site = await world.open();
  const url = await listen(createLocalView(site.dir, 'https://example.com/blog'));
  const text = async (path: string) => (await fetch(url + path)).text();
  expect(await text('/')).toContain('Nothing published yet');
  world.posts = [post('été')];
  await site.push(signal);
  symlinkSync('.git/config', join(site.dir, 'link'));
  for (const path of ['/', '/blog', '/posts/été', '/blog/posts/été/']) expect(await text(path)).toContain('About été');
  for (const path of ['/.git/config', '/blog/%2egit/HEAD', '/.nojekyll', '/link', '/..%2fsite.git/HEAD', '/%', '/x']) {
    expect((await fetch(url + path)).status, path).toBe(404);
  }
  expect(await pageAnswers(`${url}/blog/posts/%C3%A9t%C3%A9/`, signal)).toEqual({ live: true });
});

it('tells a live page from a missing one and from a fallback', async () => {
  const url = await listen(
    createServer(({ url: path }, reply) => {
      if (path === '/cut/') reply.destroy();
      else if (path === '/gone/') reply.writeHead(404).end();
      else if (path === '/moved/') reply.writeHead(301, { location: '/plain/' }).end();
      else reply.end(path === '/plain/' ? 'hello' : '<link href=https://example.com/ rel=canonical>');
    }),
  );
  const notLive = (reason: string) => ({ live: false, reason: expect.stringContaining(reason) });
  expect(await pageAnswers(`${url}/moved/`, signal)).toEqual({ live: true });
  expect(await pageAnswers(`${url}/gone/`, signal)).toEqual(notLive('404'));
  expect(await pageAnswers(`${url}/posts/a/`, signal)).toEqual(notLive('another page'));
  expect(await pageAnswers(`${url}/cut/`, signal)).toEqual(notLive('did not answer'));
});
