import { expect, it, onTestFinished, vi } from 'vitest';
import { remoteFile, remoteFiles } from '../../support/git.js';
import { post, signal, useSite } from '../fixture.js';

const world = useSite();
const posts = Array.from({ length: 450 }, (_, index) =>
  post(`p${index}`, { tags: [`t${index % 3}`] }, { publishedAt: new Date(Date.UTC(2020, 0, 1 + index)).toISOString() }),
);

it('makes the same site from many batches, whether it adds them or renders everything', async () => {
  const site = await world.open();
  world.posts = [];
  await site.push(signal);
  world.posts = posts;
  const { commit } = await site.push(signal);

  expect(remoteFiles(world.remote).filter((path) => path.startsWith('posts/'))).toHaveLength(450);
  expect(remoteFile(world.remote, 'posts/p300/index.html')).toContain('About p300');
  expect(await site.rebuild(signal)).toEqual({ commit, changed: 0, posts: 450 });
});

it('loses no post when a later batch cannot be read', async () => {
  let reads = 0;
  const site = await world.open({
    source: async () => ({
      fingerprint: '',
      async snapshot(db) {
        const snapshot = await world.source().snapshot(db);
        return {
          ...snapshot,
          get: (ids) => (++reads === 2 ? Promise.reject(new Error('unreadable')) : snapshot.get(ids)),
        };
      },
    }),
  });
  world.posts = posts;
  await expect(site.push(signal)).rejects.toThrow('unreadable');

  await site.push(signal);
  expect(remoteFiles(world.remote).filter((path) => path.startsWith('posts/'))).toHaveLength(450);
});

it('makes the same pages with the second thread as without it', async () => {
  const bodies = [
    'One\nTwo',
    '```js\nlet a;\n```',
    '<b onclick="x()">Raw</b> [up](../)',
    '# Top\n\nText[^1]\n\n[^1]: Note',
    '',
  ];
  const many = Array.from({ length: 1001 }, (_, index) =>
    post(`p${index}`, { kind: index % 2 ? 'long' : 'short', body: `${bodies[index % bodies.length]}\n\n${index}` }),
  );
  const site = await world.open();
  world.posts = [];
  await site.push(signal);
  for (const count of [600, many.length]) {
    world.posts = many.slice(0, count);
    await site.push(signal);
  }
  const threads = vi.fn();
  process.on('worker', threads);
  onTestFinished(() => void process.off('worker', threads));

  expect(await site.rebuild(signal)).toMatchObject({ changed: 0, posts: 1001 });
  expect(threads).toHaveBeenCalledOnce();
  expect(threads.mock.calls[0][0].threadId).toBe(-1);
}, 120_000);

it.each([
  "DELETE FROM synd.site_slots WHERE post_id = 'id-p29'",
  "UPDATE synd.site_slots SET label = 'wrong' WHERE list = 'tags/t1/'",
  "INSERT INTO synd.site_slots VALUES ('id-p3', 'tags/stray/', 'x', 1, 'stray')",
  'TRUNCATE synd.site_claims',
  'TRUNCATE synd.site_slots',
])('mends on a rebuild: %s', async (damage) => {
  const site = await world.open();
  world.posts = posts.slice(0, 30);
  const { commit } = await site.push(signal);
  await world.pool().query(damage);
  expect(await site.rebuild(signal)).toEqual({ commit, changed: 0, posts: 30 });
});
